:- module(chrg_neighbours,
          [ narrow_searches/3           % +Module, +Clauses, -Narrowed
          ]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(state).
:- use_module(declarations, [option/2]).
:- use_module(storage, [stored_as/3]).
:- use_module(bodies, [called_goal/2, conjunction/2]).
:- use_module(bounds, [conjuncts/2]).
:- use_module(routes).

/** <module> Making CHR look only at a symbol's neighbours

CHR finds the partners of a constraint one after another, each in a list of suspensions.
For a partner beyond another, or beyond a gap, that list has every symbol of the name, so
a parse takes quadratic time. Reordering the heads would change which match comes first.

So the clauses that CHR made are left to search in their own order, but each list is
narrowed first, by positions.pl, to those that the rest of the search could accept. A list
is searched by `member(Suspension, List), Tests, !`, or by a *loop*:

    Loop([Suspension|Rest], ...) :- ( Tests -> Fire or next Loop ; Loop(Rest, ...) ).

Code that is not recognised stays as it is, and is merely slower.
*/

%!  narrow_searches(+Module, +Clauses, -Narrowed) is det.

narrow_searches(_, Clauses, Clauses) :-
    option(boundaries, any),
    !.
narrow_searches(Module, Clauses0, Clauses) :-
    note_stores(Module, Clauses0),
    convlist(loop, Clauses0, Pairs),
    list_to_assoc(Pairs, Loops),
    foldl(rewrite_clause(narrowed(Loops)), Clauses0, Clauses1, Needs, []),
    maplist(name_index(Module), Needs),
    sort(Needs, Distinct),
    partition(is_index, Distinct, Indexes, Resumed),
    (   Indexes == []
    ->  Clauses = Clauses0
    ;   foldl(rewrite_clause(entering(Indexes)), Clauses1, Clauses2, [], []),
        maplist(making_indexes(Indexes), Clauses2, Clauses3),
        findall('$chr_prolog_global_variable'(Name), member(index(_, _, _, Name), Indexes), Names),
        maplist(resuming_clause, Resumed, Resuming),
        append([[(:- use_module(library(chrg/positions), []))], Clauses3, Names, Resuming], Clauses)
    ).

% Remembers store(Name, Symbol, Kind) for CHR's global variables, where Kind is `list`,
% table(Arguments) or constant(Arguments, Key), and main_store(Symbol, Name) for one that
% every stored symbol enters. A Symbol is the Name/Arity that CHR knows.
note_stores(Module, Clauses) :-
    forget(store(_, _, _)),
    forget(main_store(_, _)),
    findall(Name,
            ( member(('$chr_initialization' :- Body), Clauses),
              called_goal(Body, nb_setval(Name, _))
            ),
            Names),
    forall(( stored_symbol(Symbol), symbol_store(Module, Symbol, Names, Clauses, Name, Kind) ),
           (   remember(store(Name, Symbol, Kind)),
               (   ( Kind = constant(_, _) ; recall(main_store(Symbol, _)) )
               ->  true
               ;   remember(main_store(Symbol, Name))
               )
           )).

stored_symbol(Name/Arity) :-
    recall(symbol(Written, Attributes)),
    Count is Attributes + 2,
    functor(Constraint, Written, Count),
    stored_as(Constraint, Stored, _),
    functor(Stored, Name, Arity).

symbol_store(Module, Symbol/Arity, Names, Clauses, Name, Kind) :-
    member(Type, [global_list, global_ground, multi_hash, constants]),
    format(atom(Start), '$chr_store_~w_~w____~w___~d', [Type, Module, Symbol, Arity]),
    member(Name, Names),
    atom_concat(Start, End, Name),
    store_kind(Type, End, Arity, Name, Clauses, Kind).

store_kind(global_list, '', _, _, _, list).
store_kind(global_ground, '', _, _, _, list).
store_kind(multi_hash, End, Arity, _, _, table(Arguments)) :-
    (   atom_chars(End, [-|Digits]),
        Arity < 10
    ->  maplist(atom_number, Digits, Arguments)
    ;   sub_atom(End, 0, 1, _, -),
        Arguments = unknown
    ).
store_kind(constants, End, _, Name, Clauses, constant(Arguments, Key)) :-
    atomic_list_concat(['', Written, _|_], '___', End),
    term_to_atom(Arguments, Written),
    once(( member(Fact, Clauses), Fact =.. [_, Key, Named], Named == Name )).

loop((Head :- Body), Name/Arity-(Head :- Body)) :-
    compound(Head),
    arg(1, Head, List),
    subsumes_term([_|_], List),
    subsumes_term((_ -> _ ; _), Body),
    functor(Head, Name, Arity).

% Each goal is replaced as call(Rewrite, Goal, Before, After, Goals)//0 says. Before has the
% head and the goals that have succeeded, the last first, and After the rest of the conjunction.
rewrite_clause(Rewrite, Clause0, Clause) -->
    (   { Clause0 = (Head :- Body0) }
    ->  rewrite(Rewrite, [Head], Body0, Body),
        { Clause = (Head :- Body) }
    ;   { Clause = Clause0 }
    ).

rewrite(Rewrite, Before, Body0, Body) -->
    { conjuncts(Body0, Goals0) },
    rewrite_goals(Goals0, Rewrite, Before, Goals),
    { once(comma_list(Body, Goals)) }.

rewrite_goals([], _, _, []) -->
    [].
rewrite_goals([Goal0|After], Rewrite, Before, [Goal|Goals]) -->
    (   { var(Goal0) }
    ->  { Goal = Goal0 }
    ;   { Goal0 = (If0 -> Then0) }
    ->  rewrite(Rewrite, Before, If0, If),
        { conjuncts(If0, Tests), reverse(Tests, Passed), append(Passed, Before, Later) },
        rewrite(Rewrite, Later, Then0, Then),
        { Goal = (If -> Then) }
    ;   { Goal0 = (Either0 ; Or0) }
    ->  rewrite(Rewrite, Before, Either0, Either),
        rewrite(Rewrite, Before, Or0, Or),
        { Goal = (Either ; Or) }
    ;   call(Rewrite, Goal0, Before, After, Goal)
    ->  []
    ;   { Goal = Goal0 }
    ),
    rewrite_goals(After, Rewrite, [Goal0|Before], Goals).

narrowed(Loops, Goal, Before, After, (chrg_positions:Narrow, Narrowed)) -->
    { partner(Loops, Goal, Before, After, Partner, Keyed, Tests),
      \+ ( member(Argument-_, Keyed), Argument =< 2 ),
      \+ is_removal(Before),
      later_partners(Tests, Loops, [Goal|Before], Others, Goals),
      term_variables(Before, Known)
    },
    search([Partner|Others], Goals, Known, Search),
    (   { Goal = member(Suspension, All) }
    ->  { Closure = Search,
          arg(2, Partner, Place),
          maplist(key_test(Suspension, Place), Keyed, KeyTests),
          conjunction([member(Suspension, Some)|KeyTests], Narrowed)
        }
    ;   { Goal =.. [Loop, All|Arguments], Narrowed =.. [Loop, Some|Arguments] },
        (   { Search = along(Position, Route), passes_over(Route) }
        ->  { Closure = along_lazily(Position, Route), functor(Goal, _, Arity) },
            [resumed(Loop/Arity)]
        ;   { Closure = Search }
        )
    ),
    { Closure =.. Start, append(Start, [All, Some], Whole), Narrow =.. Whole }.

% What remove_constraint/1 removes it has just found, and that is worth no index.
is_removal(Before) :-
    last(Before, Head),
    functor(Head, '$chrg_remove___1__0', _).

passes_over(over(_, _, _)).
passes_over(by(_, _, Route)) :-
    passes_over(Route).

% CHR does not test again what it has looked up.
key_test(Suspension, Place, Argument-Key, (arg(At, Suspension, Value), Value == Key)) :-
    At is Place + Argument - 1.

% Goal searches for a symbol among those with the Argument-Value pairs of Keyed, and
% Tests must follow.
partner(Loops, Goal, Before, After, partner(Symbol, Place, From, To), Keyed, Tests) :-
    searching(Loops, Goal, List),
    stored_list(List, Before, Symbol, Keyed),
    recall(main_store(Symbol, _)),
    tests(Loops, Goal, After, Suspension, [Match|Tests]),
    subsumes_term(_ = _, Match),
    Match = (Matched = Pattern),
    Matched == Suspension,
    compound(Pattern),
    compound_name_arguments(Pattern, suspension, [_, State|Arguments]),
    State == active,
    Symbol = _/Arity,
    length(Arguments, Count),
    Place is Count + 3 - Arity,
    Next is Place + 1,
    arg(Place, Pattern, From),
    arg(Next, Pattern, To).

searching(Loops, Goal, List) :-
    compound(Goal),
    (   Goal = member(_, List)
    ->  true
    ;   functor(Goal, Name, Arity, _),
        get_assoc(Name/Arity, Loops, _),
        arg(1, Goal, List)
    ),
    var(List).

tests(Loops, Goal, After, Suspension, Tests) :-
    (   Goal = member(Suspension, _)
    ->  ( append(Tests, [Cut|_], After), Cut == ! -> true ; Tests = After )
    ;   Goal =.. [Name, _|Arguments],
        functor(Goal, _, Arity),
        get_assoc(Name/Arity, Loops, Clause),
        copy_term(Clause, (Head :- If -> Then ; _)),
        Head =.. [_, [Suspension|_]|Parameters],
        subsumes_term(Parameters, Arguments),
        Parameters = Arguments,
        ( searching(Loops, Then, _) -> conjuncts((If, Then), Tests) ; conjuncts(If, Tests) )
    ).

stored_list(List, Before, Symbol, Keyed) :-
    member(Earlier, Before),
    called_goal(Earlier, Goal),
    (   Goal = nb_getval(Name, Value),
        Value == List
    ->  true
    ;   memberchk(Goal, [lookup_ht(Table, Key, Value), lookup_iht(Table, Key, Value)]),
        Value == List
    ->  member(nb_getval(Name, Fetched), Before),
        Fetched == Table
    ),
    !,
    atom(Name),
    recall(store(Name, Symbol, Kind)),
    (   Kind == list
    ->  Keyed = []
    ;   ( Kind = table(Arguments) ; Kind = constant(Arguments, Key) )
    ->  (   Arguments = [Only]
        ->  Keyed = [Only-Key]
        ;   is_list(Arguments),
            compound(Key),
            Key =.. [_|Values],
            pairs_keys_values(Keyed, Arguments, Values)
        )
    ).

later_partners([], _, _, [], []).
later_partners([Goal|After], Loops, Before, Partners, Goals) :-
    (   partner(Loops, Goal, Before, After, Partner, Keyed, Tests)
    ->  Partners = [Partner|Others],
        foldl(key_equality(Partner), Keyed, Goals, Rest),
        later_partners(Tests, Loops, [Goal|Before], Others, Rest)
    ;   searching(Loops, Goal, _),
        tests(Loops, Goal, After, _, Tests)
    ->  later_partners(Tests, Loops, [Goal|Before], Partners, Goals)
    ;   Goals = [Goal|Rest],
        later_partners(After, Loops, [Goal|Before], Partners, Rest)
    ).

key_equality(partner(_, _, From, To), Argument-Key) -->
    ( { nth1(Argument, [From, To], Boundary) } -> [Boundary == Key] ; [] ).

name_index(Module, Need) :-
    (   Need = index(Symbol, Side, _, Name)
    ->  format(atom(Name), '$chrg_~w_~w_~q', [Side, Module, Symbol])
    ;   true
    ).

is_index(index(_, _, _, _)).

entering(Indexes, Goal, Before, _, Entering) -->
    { inserts(Goal, Before, Store, Suspension),
      atom(Store),
      recall(main_store(Symbol, Store)),
      convlist(entry(Symbol, Suspension), Indexes, Entries),
      conjunction([Goal|Entries], Entering)
    }.

inserts(b_setval(Store, List), [Made = Cell|_], Store, Suspension) :-
    Made == List,
    subsumes_term([_|_], Cell),
    Cell = [Suspension|_].
inserts(Goal, [nb_getval(Store, Fetched)|_], Store, Suspension) :-
    memberchk(Goal, [insert_ht(Table, _, Suspension), insert_iht(Table, _, Suspension)]),
    Fetched == Table.

entry(Symbol, Suspension, index(Symbol, Side, Place, Name),
      chrg_positions:enter(Name, Side, Place, Suspension)).

making_indexes(Indexes, Clause0, Clause) :-
    (   Clause0 = ('$chr_initialization' :- Stores)
    ->  findall(chrg_positions:new(Name), member(index(_, _, _, Name), Indexes), Goals),
        conjunction([Stores|Goals], Body),
        Clause = ('$chr_initialization' :- Body)
    ;   Clause = Clause0
    ).

resuming_clause(resumed(Loop/Arity), (Head :- chrg_positions:resume(Later, Some), Again)) :-
    Later = later(_, _, _, _),
    functor(Head, Loop, Arity),
    Head =.. [_, Later|Arguments],
    Again =.. [Loop, Some|Arguments].
