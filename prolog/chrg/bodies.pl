:- module(chrg_bodies,
          [ body_goal/5,                % +Body, +From, +To, +Known, -Goal
            prolog_goal/2               % +Written, -Goal
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(user_prefix).
:- use_module(goal_terms).

/** <module> Translating the body of a grammar rule

Each symbol in a body is given the span of the rule's core, unless it has an explicit span.
Prolog goals stand in braces. Over the span I-J, the body `np(N), {agree(N)}` becomes `np(I, J,
N), agree(N)`.
*/

%!  body_goal(+Body, +From, +To, +Known, -Goal) is det.
%
%   Goal is the CHR body for Body over the span From-To. Known is a term that contains the
%   variables which the head and the guard can bind.

body_goal(Body, From, To, Known, Goal) :-
    body(Body, From, To, Goal, Notes, []),
    forall(member(span(Element, Boundaries), Notes),
           check_span_is_bound(Element, Boundaries, Known, Notes)).

% An explicit span is an error if it has a variable that nothing in the rule could bind.
check_span_is_bound(Element, Boundaries, Known, Notes) :-
    (   term_variables(Boundaries, Variables),
        member(Variable, Variables),
        \+ occurs_in(Variable, Known),
        \+ ( member(binds(Term), Notes), occurs_in(Variable, Term) )
    ->  problem(unbound_span(Element))
    ;   true
    ).

%!  body(+Body, ?From, ?To, -Goal)// is det.
%
%   The list collects notes for check_span_is_bound/4: span(Element, Boundaries) for each
%   explicit span, and binds(Term) for each goal that could bind the variables of Term.

body(Body, _, _, true) -->
    { var(Body) },
    !,
    { problem(variable_element(Body)) }.
body((First, Second), From, To, (FirstGoal, SecondGoal)) -->
    !,
    body(First, From, To, FirstGoal),
    body(Second, From, To, SecondGoal).
body((First $$ Second), From, To, Goal) -->
    !,
    body((First, Second), From, To, Goal).
body((Either ; Or), From, To, (EitherGoal ; OrGoal)) -->
    !,
    body(Either, From, To, EitherGoal),
    body(Or, From, To, OrGoal).
body((Test -> Then), From, To, (TestGoal -> ThenGoal)) -->
    !,
    body({Test}, From, To, TestGoal),
    body(Then, From, To, ThenGoal).
body((Test *-> Then), From, To, (TestGoal *-> ThenGoal)) -->
    !,
    body({Test}, From, To, TestGoal),
    body(Then, From, To, ThenGoal).
body({Written}, _, _, Goal) -->
    !,
    { prolog_goal(Written, Goal) },
    [binds(Goal)].
body(Element:Span, _, _, Goal) -->
    !,
    (   { Span = (From, To), is_body_boundary(From), is_body_boundary(To) }
    ->  [span(Element, Span)],
        body(Element, From, To, Goal)
    ;   { problem(bad_span(Span)), Goal = true }
    ).
body([Token|Tokens], From, To, token(From, To, Token)) -->
    !,
    { Tokens == [] -> true ; problem(several_tokens([Token|Tokens])) }.
body(Goal, _, _, Goal) -->
    { needs_no_braces(Goal) },
    !,
    [binds(Goal)].
body(Assumption, From, _, Goal) -->
    { assumption(Assumption, From, Goal) },
    !,
    [binds(Assumption)].
body(Symbol, From, To, Goal) -->
    (   { Symbol \== all, symbol_constraint(Symbol, From, To, Constraint) }
    ->  { posted_as(Constraint, Goal) },
        [binds(Symbol)]
    ;   { problem(not_a_symbol(body, Symbol)), Goal = true }
    ).

is_body_boundary(Boundary) :-
    (   var(Boundary)
    ->  true
    ;   integer(Boundary)
    ).

needs_no_braces(true).
needs_no_braces(false).
needs_no_braces(fail).
needs_no_braces(_ = _).
needs_no_braces(dif(_, _)).

%!  assumption(+Written, ?From, -Constraint) is semidet.
%
%   Constraint stands for the assumption or expectation Written at the position From.

assumption(+(Term), From, +(Term, From)).
assumption(*(Term), From, *(Term, From)).
assumption(-(Term), From, -(Term, From)).
assumption(=+(Term), _, =+(Term)).
assumption(=*(Term), _, =*(Term)).
assumption(=-(Term), _, =-(Term)).

%!  prolog_goal(+Written, -Goal) is det.
%
%   Goal is the plain Prolog goal Written, without redundant braces and with any `user:`
%   resolved. A part that cannot be called is noted as a problem.

prolog_goal(Written, call(Written)) :-
    var(Written),
    !.
prolog_goal({Written}, Goal) :-
    \+ defines_braces,
    !,
    prolog_goal(Written, Goal).
prolog_goal(Written, Goal) :-
    control(Written, Parts, Goal, Goals),
    !,
    maplist(prolog_goal, Parts, Goals).
prolog_goal(Written, Goal) :-
    (   callable(Written),
        Written \= [_|_]
    ->  scratch_module(Module),
        resolve_user_goals(Module, Written, Goal)
    ;   problem(not_a_goal(Written)),
        Goal = Written
    ).

% Braces are not redundant if the grammar has a predicate {}/1, such as that of library(clpr).
defines_braces :-
    scratch_module(Module),
    current_predicate(Module:{}/1).
