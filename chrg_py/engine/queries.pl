:- module(chrg_queries,
          [ query/4,                    % +Module, +Query, +Budget, -Outcome
            open_search/5,              % +Search, +Module, +Query, +Budget, -Done
            next_solution/2,            % +Search, -Outcome
            close_search/2,             % +Search, -Done
            described_derivations/2,    % +Module, -Events
            flat_term/2                 % +Term, -Flat
          ]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(chrg/runtime)).
:- use_module(limits).
:- use_module(loading).
:- use_module(tracing).
:- autoload(library(chrg/exception_messages), [syntax_message/3]).
:- autoload(library(chrg/user_prefix), [resolve_user_goals/3]).

/** <module> Parsing and querying for Python

Terms cross the bridge in a *flat form*, a list in postfix order that terms.py describes. For
example, f(a, X) is [a, [variable, Key], [term, "f", 2]].

A Query is [Input, Goal, WithDerivations]:

  - Input is `none`, or the flat form of a list of tokens followed by that of a list of
    constraints. These are posted before the goal runs, the constraints between the last token
    and `all`.
  - Goal is the text of a Prolog goal.
  - WithDerivations is 1 if the result is to include the events of tracing.pl.

An Outcome is [Printed, Firings|Answer]: what the grammar printed, its firings if it is traced,
and an answer of bridge.pl whose Value comes from final_store/4.
*/

% Prolog writes terms by recursion in C, so a very deep one would crash it. This depth is taken
% to be safe.
deepest_written_term(2000).

%!  query(+Module, +Query, +Budget, -Outcome) is det.
%
%   Outcome is that of the first solution of Query.

query(Module, Query, Budget, [Printed|Outcome]) :-
    prepare_stores(Module, Flags),
    with_output_to(string(Printed), with_flags(Flags, solution(Module, Query, Budget, Outcome))).

%!  open_search(+Search, +Module, +Query, +Budget, -Done) is det.
%!  next_solution(+Search, -Outcome) is det.
%!  close_search(+Search, -Done) is det.
%
%   Enumerate the solutions of Query, one for each call of next_solution/2, and then an Outcome
%   with the answer [failed]. Each search runs in a Prolog engine of its own, with the alias
%   Search, so any thread can continue it and other calls can come in between.

open_search(Search, Module, Query, Budget, true) :-
    engine_create(Outcome, search(Module, Query, Budget, Outcome), _, [alias(Search)]).

next_solution(Search, [Printed|Outcome]) :-
    with_output_to(string(Printed), ( current_output(Out), engine_post(Search, Out, Outcome) )).

close_search(Search, true) :-
    ( is_engine(Search) -> engine_destroy(Search) ; true ).

% The goal of a search's engine. Each call of next_solution/2 posts the stream that captures its
% output. The engine lets go of that before it yields, and takes the next one as it backtracks.
search(Module, Query, Budget, Outcome) :-
    start_heartbeat,
    prepare_stores(Module, Flags),
    set_flags(Flags),
    use_callers_output,
    (   solution(Module, Query, Budget, Outcome)
    ;   take_firings(Firings),
        Outcome = [Firings, failed]
    ),
    set_output(user_error),
    ( true ; use_callers_output, fail ).

use_callers_output :-
    engine_fetch(Output),
    set_output(Output).

solution(Module, [Input, Text, WithDerivations], Budget, [Firings|Answer]) :-
    restart_firings,
    Solve = within_budget_strictly(Budget, solve(Module, Input, Text, Names)),
    chrg_bridge:answer(chrg_queries:Solve, Names, Solved),
    take_firings(Firings),
    (   Solved = [ok, _]
    ->  Read = final_store(Module, Names, WithDerivations, Store),
        once(chrg_bridge:answer(chrg_queries:Read, Store, Answer))
    ;   Answer = Solved
    ).

solve(Module, Input, Text, Names) :-
    read_goal(Module, Text, Written, Names),
    check_boundaries(Module, Written),
    ( sub_atom(Text, _, _, _, user) -> resolve_user_goals(Module, Written, Goal) ; Goal = Written ),
    post_input(Input, Module),
    call(Module:Goal).

%!  check_boundaries(+Module, +Goal) is det.
%
%   Refuse a goal that posts a symbol with an unbound boundary, if the grammar declares its
%   boundaries ground. The author probably meant to look for the symbol in the store. A variable
%   that occurs in an earlier goal of the conjunction is taken to be bound.

check_boundaries(Module, Goal) :-
    \+ \+ ( conjuncts(Goal, Goals, []), maplist(check_and_bind(Module), Goals) ).

check_and_bind(Module, Goal) :-
    (   nonvar(Goal),
        Module:'$chrg_indexed'(Goal, From, To),
        \+ ground(From-To)
    ->  functor(Goal, Name, _),
        throw_input_error('The goal posts `~q` with an unbound boundary. To look in the store, \c
                           use find_constraint/1. To allow such boundaries, add \c
                           `:- chrg_option(boundaries, any).`', [Name])
    ;   numbervars(Goal, 0, _)
    ).

conjuncts(Goal) -->
    (   { nonvar(Goal), Goal = (First, Second) }
    ->  conjuncts(First),
        conjuncts(Second)
    ;   [Goal]
    ).

%!  final_store(+Module, +Names, +WithDerivations, -Store) is det.
%
%   Store is [Flat, Standing]. Flat is the flat form of a sequence of terms: the list of the
%   goal's bindings, each [Name, Value, Text]; the list of events, or `none`; and then each
%   constraint in the store, as described/3 gives it. Standing has the numbers of the firings
%   that were not undone.

final_store(Module, Names, WithDerivations, [Flat, Standing]) :-
    standing_firings(Standing),
    without_gc(findall(Codes, flat_part(Module, Names, WithDerivations, Codes), Parts)),
    append(Parts, Flat).

%!  flat_term(+Term, -Flat) is det.
%
%   Flat is the flat form of Term. A cyclic term is an error.

flat_term(Term, Flat) :-
    check_finite(Term),
    without_gc(flat(Term, Flat, [])).

% The flat form identifies a variable by its printed name. That comes from its address, which
% garbage collection could change.
without_gc(Goal) :-
    current_prolog_flag(gc, Collecting),
    setup_call_cleanup(set_prolog_flag(gc, false), once(Goal), set_prolog_flag(gc, Collecting)).

% Read Text, with or without its full stop, using the grammar's operators and quotes.
read_goal(Module, Text, Goal, Names) :-
    Module:'$chrg_query_quotes'(Quotes),
    split_string(Text, "", " \t\r\n", [Trimmed]),
    (   sub_string(Trimmed, _, 1, 0, ".")
    ->  Ended = Trimmed
    ;   string_concat(Trimmed, "\n.", Ended)
    ),
    Options = [module(Module), double_quotes(Quotes)],
    catch(setup_call_cleanup(open_string(Ended, Stream),
                             ( read_term(Stream, Goal, [variable_names(Names)|Options]),
                               read_term(Stream, Next, Options)
                             ),
                             close(Stream)),
          error(syntax_error(Kind), _),
          ( syntax_message(syntax_error(Kind), Ended, Message),
            throw_input_error('The goal `~w` cannot be read. ~w', [Text, Message])
          )),
    (   Next == end_of_file
    ->  true
    ;   throw_input_error('`~w` is more than one goal. Join them with commas.', [Text])
    ).

throw_input_error(Format, Arguments) :-
    format(string(Message), Format, Arguments),
    throw(chrg_input(Message)).

post_input(none, _) :-
    !.
post_input(Flat, Module) :-
    unflatten(Flat, [], _, [Constraints, Tokens]),
    maplist(posting_goal(Module), Constraints, Goals),
    chrg_runtime:enter_tokens(Module, Tokens, Length),
    maplist(call, Goals),
    chrg_runtime:end_input(Module, Length).

posting_goal(Module, Constraint, Module:Goal) :-
    (   Module:'$chrg_posted_as'(Constraint, Goal)
    ->  true
    ;   functor(Constraint, Name, Arity),
        Attributes is Arity - 2,
        (   Attributes >= 0
        ->  throw_input_error('The grammar declares neither the symbol ~q nor the constraint ~q. \c
                               Add one.', [Name/Attributes, Name/Arity])
        ;   throw_input_error('The grammar does not declare the constraint ~q. Add it.',
                              [Name/Arity])
        )
    ).

%!  unflatten(+Flat, +Stack0, ?Variables, -Stack) is det.
%
%   Push the terms of the flat form Flat onto Stack0, so that the last is on top. Variables is
%   an open list of Key-Variable.

unflatten([], Stack, _, Stack).
unflatten([Code|Codes], Stack0, Variables, Stack) :-
    (   Code = [list, Count]
    ->  take(Count, Stack0, [], Value, Rest)
    ;   Code = [term, Name, Count]
    ->  take(Count, Stack0, [], Arguments, Rest),
        compound_name_arguments(Value, Name, Arguments)
    ;   Code = [variable, Key]
    ->  memberchk(Key-Value, Variables),
        Rest = Stack0
    ;   Value = Code,
        Rest = Stack0
    ),
    unflatten(Codes, [Value|Rest], Variables, Stack).

take(0, Stack, Taken, Taken, Stack) :-
    !.
take(Count, [Top|Stack0], Taken0, Taken, Stack) :-
    Left is Count - 1,
    take(Left, Stack0, [Top|Taken0], Taken, Stack).

flat_part(Module, Names, _, Codes) :-
    convlist(binding(Module), Names, Bindings),
    flat(Bindings, Codes, []).
flat_part(Module, _, WithDerivations, Codes) :-
    ( WithDerivations == 1 -> described_derivations(Module, Events) ; Events = none ),
    flat(Events, Codes, []).
flat_part(Module, _, _, Codes) :-
    chrg_runtime:find_constraint(Module, Constraint),
    described(Module, Constraint, Described),
    flat(Described, Codes, []).

%!  described_derivations(+Module, -Events) is det.
%
%   The events of tracing.pl, with each constraint as described/3 gives it.

described_derivations(Module, Described) :-
    derivations(Events),
    maplist(described_event(Module), Events, Described).

described_event(Module, [Kind, Number|Parts], [Kind, Number|Described]) :-
    (   Parts = [Rule, Kept, Removed, Core]
    ->  maplist(maplist(described(Module)), [Kept, Removed], [KeptOnes, RemovedOnes]),
        Described = [Rule, KeptOnes, RemovedOnes, Core]
    ;   maplist(described(Module), Parts, Described)
    ).

% Python gets a constraint as [Text, Constraint, IsSymbol], where Text is its written form.
described(Module, Constraint, [Text, Constraint, IsSymbol]) :-
    check_finite(Constraint),
    written(Module, Constraint, Text),
    ( Module:'$chrg_symbol'(_, _, _, Constraint) -> IsSymbol = 1 ; IsSymbol = 0 ).

check_finite(Term) :-
    (   acyclic_term(Term)
    ->  true
    ;   (   Term = [_|_]
        ->  What = "A result"
        ;   functor(Term, Name, _),
            format(string(What), 'An argument of `~q`', [Name])
        ),
        format(string(Message), '~w contains itself. Look for a unification like X = f(X).',
               [What]),
        throw(chrg_problem(Message))
    ).

binding(Module, Name = Value, [Name, Value, Text]) :-
    \+ sub_atom(Name, 0, _, _, '_'),
    acyclic_term(Value),
    written(Module, Value, Text).

% Text is Term as writeq/1 writes it, with `_` for each variable. It is empty for a term that is
% too deep, which Python then writes itself.
written(_, Term, "") :-
    deepest_written_term(Depth),
    deeper_than(Depth, Term),
    !.
written(Module, Term, Text) :-
    copy_term_nat(Term, Copy),
    term_variables(Copy, Variables),
    maplist(anonymous, Variables, Names),
    format(string(Text), '~W',
           [Copy, [quoted(true), numbervars(true), module(Module), variable_names(Names)]]).

deeper_than(Depth, Term) :-
    compound(Term),
    (   Depth =:= 0
    ->  true
    ;   Inner is Depth - 1,
        (   Term = [Head|Tail]
        ->  ( deeper_than(Inner, Head) ; deeper_than(Depth, Tail) )
        ;   arg(_, Term, Argument),
            deeper_than(Inner, Argument)
        )
    ).

anonymous(Variable, '_' = Variable).

%!  flat(+Term)// is det.
%
%   The flat form of Term. Anything that Python has no type for, such as a stream, becomes text.

flat(Term) -->
    (   { var(Term) }
    ->  { format(string(Key), '~W', [Term, [attributes(ignore)]]) },
        [[variable, Key]]
    ;   { is_list(Term) }
    ->  flat_all(Term, 0, Count),
        [[list, Count]]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments), format(string(Text), '~w', [Name]) },
        flat_all(Arguments, 0, Count),
        [[term, Text, Count]]
    ;   { atom(Term) ; number(Term) ; string(Term) }
    ->  [Term]
    ;   { format(string(Text), '~w', [Term]) },
        [Text]
    ).

flat_all([], Count, Count) -->
    [].
flat_all([Term|Terms], Count0, Count) -->
    flat(Term),
    { Count1 is Count0 + 1 },
    flat_all(Terms, Count1, Count).
