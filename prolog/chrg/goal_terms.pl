:- module(chrg_goal_terms,
          [ control/4,                  % ?Goal, ?Parts, ?NewGoal, ?NewParts
            called_goal/2,              % +Body, -Goal
            conjunction/2,              % +Goals, -Conjunction
            conjuncts/2,                % +Conjunction, -Goals
            occurs_in/2,                % +Variable, +Term
            occurs_among/2              % +Term, +Variable
          ]).
:- use_module(library(lists)).

/** <module> Taking Prolog goals apart and putting them together

Helpers for the stages that inspect or build guards and bodies.
*/

%!  control(?Goal, ?Parts, ?NewGoal, ?NewParts) is semidet.
%
%   Goal is a control structure whose subgoals are Parts, and NewGoal is the same structure with
%   the subgoals NewParts. This lets a caller rewrite the subgoals and keep the structure.

control((A, B), [A, B], (C, D), [C, D]).
control((A ; B), [A, B], (C ; D), [C, D]).
control((A -> B), [A, B], (C -> D), [C, D]).
control((A *-> B), [A, B], (C *-> D), [C, D]).
control(\+ A, [A], \+ C, [C]).

%!  called_goal(+Body, -Goal) is nondet.
%
%   Body calls Goal, possibly inside control structures or catch/3.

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
%
%   Conjunction joins the list Goals with commas, leaving out `true`.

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
%
%   Goals lists the members of Conjunction, however it is nested.

conjuncts(Conjunction, Goals) :-
    conjuncts(Conjunction, Goals, []).

conjuncts(Goal) -->
    (   { nonvar(Goal), Goal = (First, Second) }
    ->  conjuncts(First),
        conjuncts(Second)
    ;   [Goal]
    ).

%!  occurs_in(+Variable, +Term) is semidet.
%
%   Variable is one of the variables of Term.

occurs_in(Variable, Term) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable,
    !.

%!  occurs_among(+Term, +Variable) is semidet.
%
%   As occurs_in/2, with the arguments in the order that include/3 and exclude/3 need.

occurs_among(Term, Variable) :-
    occurs_in(Variable, Term).
