:- module(chrg_inequalities,
          [ inequalities/2,             % +Goals, -Inequalities
            bound/5,                    % +Inequalities, +Known, +Which, +Terms, -Sum
            comparison/1                % +Goal
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> What the tests of a rule say about positions

Gaps become arithmetic tests, and authors write such tests in guards too. Those that only
add and subtract are read as *inequalities*. Each is a list of +(Term) and -(Term), for
integers and variables, whose sum is at most 0.
*/

%!  inequalities(+Goals, -Inequalities) is det.
%
%   Inequalities hold, among integers, whenever all of Goals succeed.

inequalities(Goals, Inequalities) :-
    inequalities(Goals, [], Inequalities, []).

% Defined lists Variable-Expression for the results of is/2 so far.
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

at_most_zero(A =< B, [A - B]).
at_most_zero(A >= B, [B - A]).
at_most_zero(A < B, [A - B + 1]).
at_most_zero(A > B, [B - A + 1]).
at_most_zero(A =:= B, [A - B, B - A]).
at_most_zero(A is B, [A - B, B - A]).

%!  comparison(+Goal) is semidet.
%
%   Goal is of a kind that inequalities/2 reads.

comparison(Goal) :-
    nonvar(Goal),
    at_most_zero(Goal, _).

inequality(Defined, Expression) -->
    { terms(Expression, +, Defined, Terms, []) },
    [Terms].

terms(Expression, Sign, Defined) -->
    (   { var(Expression),
          append(_, [Result-Value|Earlier], Defined),
          Result == Expression
        }
    ->  terms(Value, Sign, Earlier)
    ;   { var(Expression) ; integer(Expression) }
    ->  { Term =.. [Sign, Expression] },
        [Term]
    ;   { Expression = A + B }
    ->  terms(A, Sign, Defined),
        terms(B, Sign, Defined)
    ;   { Expression = A - B, opposite(Sign, Opposite) },
        terms(A, Sign, Defined),
        terms(B, Opposite, Defined)
    ).

opposite(+, -).
opposite(-, +).

%!  bound(+Inequalities, +Known, +Which, +Terms, -Sum) is nondet.
%
%   Sum is a `lower` or an `upper` bound on the sum of Terms, such as [+To, -From].
%   It has the form 0+A-B..., and no variables but those in the list Known.

bound(Inequalities, Known, Which, Terms, Sum) :-
    member(Inequality, Inequalities),
    (   Which == upper
    ->  foldl(without, Terms, Inequality, Negated),
        maplist(negated, Negated, Rest)
    ;   maplist(negated, Terms, Negated),
        foldl(without, Negated, Inequality, Rest)
    ),
    foldl(added(Known), Rest, 0, Sum).

without(Term, Terms, Rest) :-
    select(Other, Terms, Rest),
    Other == Term,
    !.

negated(+(Term), -(Term)).
negated(-(Term), +(Term)).

added(Known, Signed, Sum0, Sum) :-
    Signed =.. [Sign, Term],
    Longer =.. [Sign, Sum0, Term],
    (   ground(Longer)
    ->  Sum is Longer
    ;   once(( integer(Term) ; member(Variable, Known), Variable == Term )),
        Sum = Longer
    ).
