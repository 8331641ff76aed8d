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

Terms cross the bridge in the flat form that terms.py describes. A Query is
[Input, Goal, WithDerivations]. Input is `none`, or the flat form of a list of tokens and
a list of constraints. Goal is text. An Outcome is [Printed, Firings|Answer], with an
answer of bridge.pl whose value is that of final_store/4.
*/

%!  query(+Module, +Query, +Budget, -Outcome) is det.
%
%   The first solution.

query(Module, Query, Budget, [Printed|Outcome]) :-
    prepare_stores(Module, Flags),
    with_output_to(string(Printed), with_flags(Flags, solution(Module, Query, Budget, Outcome))).

%!  open_search(+Search, +Module, +Query, +Budget, -Done) is det.
%!  next_solution(+Search, -Outcome) is det.
%!  close_search(+Search, -Done) is det.
%
%   Every solution, and then an Outcome that failed. Each search has an engine of its own,
%   called Search, so any thread may take it further, between any other calls.

open_search(Search, Module, Query, Budget, true) :-
    engine_create(Outcome, search(Module, Query, Budget, Outcome), _, [alias(Search)]).

next_solution(Search, [Printed|Outcome]) :-
    with_output_to(string(Printed), ( current_output(Out), engine_post(Search, Out, Outcome) )).

close_search(Search, true) :-
    ( is_engine(Search) -> engine_destroy(Search) ; true ).

search(Module, Query, Budget, Outcome) :-
    start_beating,
    prepare_stores(Module, Flags),
    set_flags(Flags),
    borrow_output,
    (   solution(Module, Query, Budget, Outcome)
    ;   take_firings(Firings),
        Outcome = [Firings, failed]
    ),
    set_output(user_error),
    ( true ; borrow_output, fail ).

borrow_output :-
    engine_fetch(Output),
    set_output(Output).

solution(Module, [Input, Text, WithDerivations], Budget, [Firings|Answer]) :-
    restart_firings,
    Solve = strictly(Budget, solve(Module, Input, Text, Names)),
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
    enter(Input, Module),
    call(Module:Goal).

% A symbol in a goal is posted, though its author may have meant to look for it.
check_boundaries(Module, Goal) :-
    \+ \+ ( conjuncts(Goal, Goals, []), maplist(check_and_bind(Module), Goals) ).

check_and_bind(Module, Goal) :-
    (   nonvar(Goal),
        Module:'$chrg_indexed'(Goal, From, To),
        \+ ground(From-To)
    ->  functor(Goal, Name, _),
        refuse('The goal posts `~q` with an unbound boundary. To look in the store, use \c
                find_constraint/1. To allow such boundaries, add \c
                `:- chrg_option(boundaries, any).`', [Name])
    ;   numbervars(Goal, 0, _)
    ).

conjuncts(Goal) -->
    (   { nonvar(Goal), Goal = (First, Second) }
    ->  conjuncts(First),
        conjuncts(Second)
    ;   [Goal]
    ).

% Store is [Flat, Standing]. Flat holds the list of bindings [Name, Value, Text], the list of
% derivations or `none`, and each constraint. Standing numbers the firings that were not undone.
final_store(Module, Names, WithDerivations, [Flat, Standing]) :-
    standing_firings(Standing),
    without_collection(findall(Codes, flat_part(Module, Names, WithDerivations, Codes), Parts)),
    append(Parts, Flat).

%!  flat_term(+Term, -Flat) is det.

flat_term(Term, Flat) :-
    check_finite(Term),
    without_collection(flat(Term, Flat, [])).

% A variable is known by its address, which only garbage collection changes.
without_collection(Goal) :-
    current_prolog_flag(gc, Collecting),
    setup_call_cleanup(set_prolog_flag(gc, false), once(Goal), set_prolog_flag(gc, Collecting)).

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
            refuse('The goal `~w` cannot be read. ~w', [Text, Message])
          )),
    (   Next == end_of_file
    ->  true
    ;   refuse('`~w` is more than one goal. Join them with commas.', [Text])
    ).

refuse(Format, Arguments) :-
    format(string(Message), Format, Arguments),
    throw(chrg_input(Message)).

enter(none, _) :-
    !.
enter(Flat, Module) :-
    rebuild(Flat, [], _, [Constraints, Tokens]),
    maplist(posting(Module), Constraints, Goals),
    chrg_runtime:enter_tokens(Module, Tokens, Length),
    maplist(call, Goals),
    chrg_runtime:end_input(Module, Length).

posting(Module, Constraint, Module:Goal) :-
    (   Module:'$chrg_posted_as'(Constraint, Goal)
    ->  true
    ;   functor(Constraint, Name, Arity),
        Attributes is Arity - 2,
        (   Attributes >= 0
        ->  refuse('The grammar declares neither the symbol ~q nor the constraint ~q. Add one.',
                   [Name/Attributes, Name/Arity])
        ;   refuse('The grammar does not declare the constraint ~q. Add it.', [Name/Arity])
        )
    ).

% Variables is an open list of Key-Variable.
rebuild([], Stack, _, Stack).
rebuild([Code|Codes], Stack0, Variables, Stack) :-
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
    rebuild(Codes, [Value|Rest], Variables, Stack).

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
%   The derivations of tracing.pl, as derivations.py takes them.

described_derivations(Module, Described) :-
    derivations(Events),
    maplist(described_event(Module), Events, Described).

described_event(Module, [Kind, Number|Parts], [Kind, Number|Described]) :-
    (   Parts = [Rule, Kept, Removed, Core]
    ->  maplist(maplist(described(Module)), [Kept, Removed], [KeptOnes, RemovedOnes]),
        Described = [Rule, KeptOnes, RemovedOnes, Core]
    ;   maplist(described(Module), Parts, Described)
    ).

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

% Prolog writes by recursion in C, which would crash. Python writes the deepest terms itself.
written(_, Term, "") :-
    deeper_than(2000, Term),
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
