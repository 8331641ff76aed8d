:- module(chrg_inequalities,
          [ inequalities/2,             % +Goals, -Inequalities
            bound/5,                    % +Inequalities, +Known, +Which, +Terms, -Sum
            comparison/1                % +Goal
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Deriving bounds on positions from the tests of a rule

Gaps become arithmetic tests, and authors write such tests in guards too. From them, this module
works out within what range a partner must lie, so that a search can skip the rest.

Tests that only add and subtract are read as *inequalities*. An inequality is a list of signed
terms, +(Term) or -(Term), whose sum is at most 0. Each Term is an integer or a variable. For
example, `K =< J + 2` becomes [+K, -J, -(2)].
*/

%!  inequalities(+Goals, -Inequalities) is det.
%
%   Inequalities hold whenever all of Goals succeed, provided that their variables are integers.
%   Goals of other forms are ignored.

inequalities(Goals, Inequalities) :-
    inequalities(Goals, [], Inequalities, []).

% Defined lists Variable-Expression for the results of is/2 so far, which are substituted into
% later tests. A goal may be inside the catch/3 that instrumentation.pl adds.
inequalities([], _) -->
    [].
inequalities([Located|Goals], Defined) -->
    {   subsumes_term(catch(_, _, chrg_runtime:raised(_, _, _)), Located)
    ->  arg(1, Located, Goal)
    ;   Goal = Located
    },
    (   { nonvar(Goal), at_most_zero(Goal, Expressions) },
        foldl(inequality(Defined), Expressions)
    ->  []
    ;   []
    ),
    (   { nonvar(Goal), Goal = (Result is Expression), var(Result) }
    ->  inequalities(Goals, [Result-Expression|Defined])
    ;   inequalities(Goals, Defined)
    ).

% The comparison holds if each expression in the list is at most 0.
at_most_zero(A =< B, [A - B]).
at_most_zero(A >= B, [B - A]).
at_most_zero(A < B, [A - B + 1]).
at_most_zero(A > B, [B - A + 1]).
at_most_zero(A =:= B, [A - B, B - A]).
at_most_zero(A is B, [A - B, B - A]).

%!  comparison(+Goal) is semidet.
%
%   Goal is an arithmetic comparison or an is/2, of a sort that inequalities/2 reads.

comparison(Goal) :-
    nonvar(Goal),
    at_most_zero(Goal, _).

inequality(Defined, Expression) -->
    { signed_terms(Expression, +, Defined, Terms, []) },
    [Terms].

signed_terms(Expression, Sign, Defined) -->
    (   { var(Expression),
          append(_, [Result-Value|Earlier], Defined),
          Result == Expression
        }
    ->  signed_terms(Value, Sign, Earlier)
    ;   { var(Expression) ; integer(Expression) }
    ->  { Term =.. [Sign, Expression] },
        [Term]
    ;   { Expression = A + B }
    ->  signed_terms(A, Sign, Defined),
        signed_terms(B, Sign, Defined)
    ;   { Expression = A - B, opposite(Sign, Opposite) },
        signed_terms(A, Sign, Defined),
        signed_terms(B, Opposite, Defined)
    ).

opposite(+, -).
opposite(-, +).

%!  bound(+Inequalities, +Known, +Which, +Terms, -Sum) is nondet.
%
%   Sum is a bound on the sum of the signed Terms, such as [+To, -From]. Which is `lower` or
%   `upper`. Each bound comes from a single inequality. Sum is an integer, or an expression such
%   as 0+A-B whose variables are all in the list Known.

bound(Inequalities, Known, Which, Terms, Sum) :-
    member(Inequality, Inequalities),
    (   Which == upper
    ->  foldl(without, Terms, Inequality, Negated),
        maplist(negated, Negated, Rest)
    ;   maplist(negated, Terms, Negated),
        foldl(without, Negated, Inequality, Rest)
    ),
    foldl(add_term(Known), Rest, 0, Sum).

without(Term, Terms, Rest) :-
    select(Other, Terms, Rest),
    Other == Term,
    !.

negated(+(Term), -(Term)).
negated(-(Term), +(Term)).

add_term(Known, Signed, Sum0, Sum) :-
    Signed =.. [Sign, Term],
    Longer =.. [Sign, Sum0, Term],
    (   ground(Longer)
    ->  Sum is Longer
    ;   once(( integer(Term) ; member(Variable, Known), Variable == Term )),
        Sum = Longer
    ).
