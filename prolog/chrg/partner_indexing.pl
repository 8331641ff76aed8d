:- module(chrg_partner_indexing,
          [ narrow_searches/3           % +Module, +Clauses, -Narrowed
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(state).
:- use_module(declarations, [option/2]).
:- use_module(table_constraints, [stored_as/3]).
:- use_module(chr_code_analysis).
:- use_module(search_plans).
:- use_module(goal_terms).

/** <module> Making CHR look only at a symbol's neighbours

CHR finds the partners of a constraint one after another, each in a list of suspensions.
For a partner beyond another, or beyond a gap, that list has every symbol of the name, so
a parse takes quadratic time. Reordering the heads would change which match comes first.

So the clauses that CHR made are left to search in their own order, but each list is
narrowed first, by positions.pl, to those that the rest of the search could accept. Code
that chr_code_analysis.pl does not recognise stays as it is, and is merely slower.
*/

%!  narrow_searches(+Module, +Clauses, -Narrowed) is det.

narrow_searches(_, Clauses, Clauses) :-
    option(boundaries, any),
    !.
narrow_searches(Module, Clauses0, Clauses) :-
    note_stores(Module, Clauses0),
    note_sought,
    loops(Clauses0, Loops),
    foldl(rewrite_clause(narrowed(Loops)), Clauses0, Clauses1, Needs, Needs1),
    findall(Symbol, recall(looked_up(Symbol)), Sought),
    foldl(near_clause(Clauses0), Sought, Finding, Needs1, []),
    maplist(name_index(Module), Needs),
    sort(Needs, Distinct),
    partition(is_index, Distinct, Indexes, Resumed),
    (   Indexes == []
    ->  Clauses = Clauses0
    ;   foldl(rewrite_clause(entering(Indexes)), Clauses1, Clauses2, Entered, []),
        maplist(making_indexes(Indexes, Entered), Clauses2, Clauses3),
        findall('$chr_prolog_global_variable'(Name), member(index(_, _, _, Name), Indexes), Names),
        maplist(resuming_clause, Resumed, Resuming),
        Import = (:- use_module(library(chrg/positions), [])),
        append([[Import], Clauses3, Names, Resuming, Finding], Clauses)
    ).

% Remembers sought(Symbol) for those that the grammar's own goals look for in the store.
note_sought :-
    findall(Name/Arity,
            ( ( recall(prolog_term((_ :- Term))) ; recall(item(Term-_)) ; recall(template(_, _, Term)) ),
              Term \= row(_, _, _, _, _),
              sub_term(Goal, Term),
              compound(Goal),
              compound_name_arguments(Goal, Finder, [Constraint]),
              memberchk(Finder, [find_constraint, find_chr_constraint, remove_constraint]),
              compound(Constraint),
              stored_as(Constraint, Stored, _),
              functor(Stored, Name, Arity),
              recall(main_store(Name/Arity, _))
            ),
            Found),
    sort(Found, Symbols),
    forall(member(Symbol, Symbols), remember(looked_up(Symbol))).

% By this clause find_constraint/1 goes straight to a boundary that it is given.
near_clause(Clauses, Name/Arity, ('$chrg_near'(Stored, Like, Suspension, Some) :- Search)) -->
    { once(( member(('$enumerate_constraints'(Name, _) :- Body), Clauses),
             copy_term(Body, Goals),
             functor(Stored, Name, Arity),
             called_goal(Goals, _ = Suspension),
             functor(Suspension, suspension, Size),
             called_goal(Goals, _ = Stored)
           )),
      Place is Size + 1 - Arity,
      Search = chrg_positions:near(Starts, Ends, Like, Some)
    },
    [index(Name/Arity, start, Place, Starts), index(Name/Arity, end, Place, Ends)].

% Each goal is replaced as call(Rewrite, Goal, Before, After, Goals)//0 says. Before has the
% head and the goals that have succeeded, the last first, and After the rest of the conjunction.
rewrite_clause(Rewrite, Clause0, Clause) -->
    (   { Clause0 = (Head :- Body0), \+ is_housekeeping(Head) }
    ->  rewrite(Rewrite, [Head], Body0, Body),
        { Clause = (Head :- Body) }
    ;   { Clause = Clause0 }
    ).

is_housekeeping(Head) :-
    functor(Head, Name, _),
    (   memberchk(Name, [attr_unify_hook, attach_increment])
    ;   is_removal(Head),
        \+ recall(looked_up(_))
    ),
    !.

is_removal(Head) :-
    functor(Head, '$chrg_remove___1__0', _).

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
      Partner = partner(Symbol, Place, _, _),
      ( last(Before, Head), is_removal(Head) -> recall(looked_up(Symbol)) ; true ),
      later_partners(Tests, Loops, [Goal|Before], Others, Goals),
      term_variables(Before, Known)
    },
    search([Partner|Others], Goals, Known, Search),
    (   { Goal = member(Suspension, All) }
    ->  { Closure = Search,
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

passes_over(over(_, _, _)).
passes_over(by(_, _, Route)) :-
    passes_over(Route).

% CHR does not test again what it has looked up.
key_test(Suspension, Place, Argument-Key, (arg(At, Suspension, Value), Value == Key)) :-
    At is Place + Argument - 1.

name_index(Module, Need) :-
    (   Need = index(Symbol, Side, _, Name)
    ->  format(atom(Name), '$chrg_~w_~w_~q', [Side, Module, Symbol])
    ;   true
    ).

is_index(index(_, _, _, _)).

entering(Indexes, Goal, Before, _, Entering) -->
    { insertion(Goal, Before, Symbol, Suspension),
      convlist(entry(Symbol, Suspension), Indexes, Entries),
      conjunction([Goal|Entries], Entering)
    },
    [Symbol].

entry(Symbol, Suspension, index(Symbol, Side, Place, Name),
      chrg_positions:enter(Name, Side, Place, Suspension)).

% An index that nothing was seen to enter must not be trusted.
making_indexes(Indexes, Entered, Clause0, Clause) :-
    (   Clause0 = ('$chr_initialization' :- Stores)
    ->  findall(chrg_positions:new(Name, Usable),
                ( member(index(Symbol, _, _, Name), Indexes),
                  ( memberchk(Symbol, Entered) -> Usable = true ; Usable = false )
                ),
                Goals),
        conjunction([Stores|Goals], Body),
        Clause = ('$chr_initialization' :- Body)
    ;   Clause = Clause0
    ).

resuming_clause(resumed(Loop/Arity), (Head :- chrg_positions:resume(Later, Some), Again)) :-
    Later = later(_, _, _, _),
    functor(Head, Loop, Arity),
    Head =.. [_, Later|Arguments],
    Again =.. [Loop, Some|Arguments].
