:- module(chrg_queries,
          [ solve/3,                    % +Module, +Query, -VariableNames
            final_store/3               % +Module, +VariableNames, -Store
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(chrg/runtime)).
:- autoload(library(chrg/explanations), [syntax_message/3]).

/** <module> Parsing and querying for Python

Terms cross the bridge in the flat form that terms.py describes.
*/

%!  solve(+Module, +Query, -VariableNames) is nondet.
%
%   Query is [Input, Goal], where Input is `none` or the flat form of a list of
%   tokens and a list of constraints, and Goal is text.

solve(Module, [Input, Text], Names) :-
    read_goal(Module, Text, Goal, Names),
    check_boundaries(Module, Goal),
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

%!  final_store(+Module, +VariableNames, -Store) is det.
%
%   Store is [Flat, Standing]. Flat holds the list of bindings [Name, Value, Text],
%   and then [Text, Constraint, IsSymbol] for each constraint. Standing numbers the
%   firings that were not undone.

final_store(Module, Names, [Flat, Standing]) :-
    ( nb_current(chrg_standing, Standing) -> true ; Standing = [] ),
    % A variable is known by its address, which only garbage collection changes.
    current_prolog_flag(gc, Collecting),
    setup_call_cleanup(set_prolog_flag(gc, false),
                       findall(Codes, flat_part(Module, Names, Codes), Parts),
                       set_prolog_flag(gc, Collecting)),
    append(Parts, Flat).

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

flat_part(Module, Names, Codes) :-
    convlist(binding(Module), Names, Bindings),
    flat(Bindings, Codes, []).
flat_part(Module, _, Codes) :-
    chrg_runtime:find_constraint(Module, Constraint),
    (   acyclic_term(Constraint)
    ->  true
    ;   functor(Constraint, Name, _),
        format(string(Message),
               'An argument of `~q` contains itself. Look for a unification like X = f(X).',
               [Name]),
        throw(chrg_problem(Message))
    ),
    written(Module, Constraint, Text),
    ( Module:'$chrg_symbol'(_, _, _, Constraint) -> IsSymbol = 1 ; IsSymbol = 0 ),
    flat([Text, Constraint, IsSymbol], Codes, []).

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
