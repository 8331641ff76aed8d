:- module(chrg_goal_terms,
          [ control/4,                  % ?Goal, ?Parts, ?NewGoal, ?NewParts
            called_goal/2,              % +Body, -Goal
            conjunction/2,              % +Goals, -Conjunction
            conjuncts/2,                % +Conjunction, -Goals
            occurs_in/2                 % +Variable, +Term
          ]).
:- use_module(library(lists)).

/** <module> Taking Prolog goals apart and putting them together
*/

%!  control(?Goal, ?Parts, ?Like, ?LikeParts) is semidet.
%
%   Goal is a control structure of Parts, and Like the same one of LikeParts.

control((A, B), [A, B], (C, D), [C, D]).
control((A ; B), [A, B], (C ; D), [C, D]).
control((A -> B), [A, B], (C -> D), [C, D]).
control((A *-> B), [A, B], (C *-> D), [C, D]).
control(\+ A, [A], \+ C, [C]).

%!  called_goal(+Body, -Goal) is nondet.
%
%   Body calls Goal directly.

called_goal(Body, Goal) :-
    callable(Body),
    (   control(Body, Parts, _, _)
    ->  member(Part, Parts),
        called_goal(Part, Goal)
    ;   Body = catch(Caught, _, _)
    ->  called_goal(Caught, Goal)
    ;   Goal = Body
    ).

%!  conjunction(+Goals, -Conjunction) is det.

conjunction([], true).
conjunction([Goal|Goals], Conjunction) :-
    conjunction(Goals, Rest),
    (   Goal == true
    ->  Conjunction = Rest
    ;   Rest == true
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest)
    ).

%!  conjuncts(+Conjunction, -Goals) is det.

conjuncts(Conjunction, Goals) :-
    conjuncts(Conjunction, Goals, []).

conjuncts(Goal) -->
    (   { nonvar(Goal), Goal = (First, Second) }
    ->  conjuncts(First),
        conjuncts(Second)
    ;   [Goal]
    ).

%!  occurs_in(+Variable, +Term) is semidet.

occurs_in(Variable, Term) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable,
    !.
