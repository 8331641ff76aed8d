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

/** <module> Rewriting CHR's code to find partners by their position

When a constraint is active, CHR finds the other constraints of a rule, its *partners*, one
after another, each by going through a list of *suspensions* (its records of stored
constraints). For a partner that does not adjoin those found so far, the list has every symbol
of that name, so a parse takes quadratic time. Reordering the heads would avoid some of this,
but would change which match comes first.

So the clauses that CHR generates keep their order of search, and each list is first *narrowed*
to the suspensions that could lead to a match. For example,

    member(Suspension, All), ...

becomes

    chrg_positions:at(Index, Position, All, Candidates), member(Suspension, Candidates), ...

chr_code_analysis.pl recognises the searches, search_plans.pl chooses how to narrow each, and
positions.pl keeps the indexes at run time. A search that is not recognised stays as it is, and
is merely slower.

While it rewrites, this module collects what the new code needs:

  - index(Symbol, Side, FromArg, Name): an index of Symbol by its `start` or its `end`, in the
    global variable Name. FromArg is the argument of a suspension that holds its start.
  - resumable(Loop/Arity): a clause that lets this loop take a lazy list (see along_lazily/4 of
    positions.pl).
*/

%!  narrow_searches(+Module, +Clauses, -Narrowed) is det.
%
%   Narrowed is Clauses, the output of the CHR compiler, with its searches narrowed and with
%   code to create and fill the indexes. The option boundaries=any turns this off.

narrow_searches(_, Clauses, Clauses) :-
    option(boundaries, any),
    !.
narrow_searches(Module, Clauses0, Clauses) :-
    note_stores(Module, Clauses0),
    note_looked_up,
    loops(Clauses0, Loops),
    foldl(rewrite_clause(narrowed(Loops)), Clauses0, Clauses1, Needs, Needs1),
    findall(Symbol, recall(looked_up(Symbol)), LookedUp),
    foldl(near_clause(Clauses0), LookedUp, NearClauses, Needs1, []),
    maplist(name_index(Module), Needs),
    sort(Needs, Distinct),
    partition(is_index, Distinct, Indexes, Resumable),
    (   Indexes == []
    ->  Clauses = Clauses0
    ;   foldl(rewrite_clause(with_index_entries(Indexes)), Clauses1, Clauses2, Entered, []),
        maplist(add_index_creation(Indexes, Entered), Clauses2, Clauses3),
        findall('$chr_prolog_global_variable'(Name), member(index(_, _, _, Name), Indexes), Names),
        maplist(resuming_clause, Resumable, ResumingClauses),
        Import = (:- use_module(library(chrg/positions), [])),
        append([[Import], Clauses3, Names, ResumingClauses, NearClauses], Clauses)
    ).

% Remember the symbols that the grammar's own goals look for in the store.
note_looked_up :-
    findall(Name/Arity,
            ( (   recall(prolog_term((_ :- Term)))
              ;   recall(item(Term-_))
              ;   recall(template(_, _, Term))
              ),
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

%!  near_clause(+Clauses, +Symbol, -Clause)// is semidet.
%
%   Clause is the '$chrg_near'/4 for Symbol, by which find_constraint/1 uses the indexes when it
%   is given a boundary. The layout of the suspension is copied from CHR's code for listing the
%   store.

near_clause(Clauses, Name/Arity,
            ('$chrg_near'(Stored, Pattern, Suspension, Candidates) :- Search)) -->
    { once(( member(('$enumerate_constraints'(Name, _) :- Body), Clauses),
             copy_term(Body, Goals),
             functor(Stored, Name, Arity),
             called_goal(Goals, _ = Suspension),
             functor(Suspension, suspension, Size),
             called_goal(Goals, _ = Stored)
           )),
      FromArg is Size + 1 - Arity,
      Search = chrg_positions:near(Starts, Ends, Pattern, Candidates)
    },
    [index(Name/Arity, start, FromArg, Starts), index(Name/Arity, end, FromArg, Ends)].

%!  rewrite_clause(:Rewrite, +Clause0, -Clause)// is det.
%
%   Replace each Goal of the body for which call(Rewrite, Goal, Before, After, NewGoal)//
%   succeeds. Before lists the goals that have succeeded ahead of Goal, the latest first, and
%   ends in the head. After lists the rest of the conjunction.

rewrite_clause(Rewrite, Clause0, Clause) -->
    (   { Clause0 = (Head :- Body0), \+ is_left_alone(Head) }
    ->  rewrite(Rewrite, [Head], Body0, Body),
        { Clause = (Head :- Body) }
    ;   { Clause = Clause0 }
    ).

% CHR's hooks for attributed variables are not rewritten. Nor are the removal rules, unless the
% grammar looks symbols up.
is_left_alone(Head) :-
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

%!  narrowed(+Loops, +Goal, +Before, +After, -NewGoal)// is semidet.
%
%   Goal searches for a partner, and NewGoal narrows the list first. Fails if CHR already looks
%   the partner up by a boundary (argument 1 or 2), or if nothing is known about its position.

narrowed(Loops, Goal, Before, After, (chrg_positions:Narrow, Narrowed)) -->
    { partner(Loops, Goal, Before, After, Partner, Keyed, Tests),
      \+ ( member(Argument-_, Keyed), Argument =< 2 ),
      Partner = partner(Symbol, FromArg, _, _),
      ( last(Before, Head), is_removal(Head) -> recall(looked_up(Symbol)) ; true ),
      later_partners(Tests, Loops, [Goal|Before], Others, Goals),
      term_variables(Before, Known)
    },
    search([Partner|Others], Goals, Known, Search),
    (   { Goal = member(Suspension, All) }
    ->  { Closure = Search,
          maplist(key_test(Suspension, FromArg), Keyed, KeyTests),
          conjunction([member(Suspension, Candidates)|KeyTests], Narrowed)
        }
    ;   { Goal =.. [Loop, All|Arguments], Narrowed =.. [Loop, Candidates|Arguments] },
        (   { Search = along(Position, Route), has_over_step(Route) }
        ->  { Closure = along_lazily(Position, Route), functor(Goal, _, Arity) },
            [resumable(Loop/Arity)]
        ;   { Closure = Search }
        )
    ),
    { Closure =.. Start, append(Start, [All, Candidates], Whole), Narrow =.. Whole }.

has_over_step(over(_, _, _)).
has_over_step(by(_, _, Route)) :-
    has_over_step(Route).

% CHR does not test the arguments by which it has looked up a list. The narrowed list comes from
% another index, so the test has to be added.
key_test(Suspension, FromArg, Argument-Key, (arg(Index, Suspension, Value), Value == Key)) :-
    Index is FromArg + Argument - 1.

name_index(Module, Need) :-
    (   Need = index(Symbol, Side, _, Name)
    ->  format(atom(Name), '$chrg_~w_~w_~q', [Side, Module, Symbol])
    ;   true
    ).

is_index(index(_, _, _, _)).

% If Goal adds a symbol to CHR's store, add it to its indexes too. The list collects such
% symbols.
with_index_entries(Indexes, Goal, Before, _, Extended) -->
    { insertion(Goal, Before, Symbol, Suspension),
      convlist(entry(Symbol, Suspension), Indexes, Entries),
      conjunction([Goal|Entries], Extended)
    },
    [Symbol].

entry(Symbol, Suspension, index(Symbol, Side, FromArg, Name),
      chrg_positions:enter(Name, Side, FromArg, Suspension)).

% Create the indexes when CHR creates its stores. If no goal that stores a symbol was
% recognised, its indexes would stay empty, so they are marked as unusable.
add_index_creation(Indexes, Entered, Clause0, Clause) :-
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

% A clause for Loop that continues when it reaches the later/4 tail of a lazy list.
resuming_clause(resumable(Loop/Arity), (Head :- chrg_positions:resume(Later, Candidates), Again)) :-
    Later = later(_, _, _, _),
    functor(Head, Loop, Arity),
    Head =.. [_, Later|Arguments],
    Again =.. [Loop, Candidates|Arguments].
