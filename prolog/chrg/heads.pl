:- module(chrg_heads,
          [ head_elements/5,            % +Head, +Arrow, -From, -To, -Parts
            gap_conditions/5,           % +Elements, +Guard, -Before, -After, -Known
            mark_non_final/1            % +Element
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(goal_terms).

/** <module> Translating the head of a grammar rule

A head is written `Left -\ Core /- Right`, where the two contexts may be left out. Each of the
three is a *pattern*: symbols, lists of tokens, constraints in braces and gaps (`...`), combined
in sequence (`,`) or over the same span (`$$`). A pattern becomes a list of *elements*, in which
neighbours share the variable for the boundary between them:

  - match(Constraint, Form, Labels, Kept, NonFinal) for a constraint to be matched. Form is
    `symbol` or `braced`. Labels lists what follows `#`. Kept is `true` under `!`, and else
    `false`. NonFinal is `true` if another constraint follows in the same sequence, and else
    unbound. The option lr_optimize makes such heads passive.
  - gap(From, To, Length), where Length is `any`, exactly(N) or between(N, M).
  - `faulty`, in place of something whose problem has been noted.

A rule stands for one copy for each combination of its context alternatives and optional
elements. These are enumerated by backtracking, so the copies share no bindings.
*/

%!  head_elements(+Head, +Arrow, -From, -To, -Parts) is multi.
%
%   Parts is parts(Left, Core, Right), three lists of elements, for one copy of
%   the rule. From and To are the boundaries of the core.

head_elements(Head, Arrow, From, To, parts(Left, Core, Right)) :-
    split_head(Head, LeftContext, CorePattern, RightContext),
    alternative(LeftContext, LeftPattern),
    alternative(RightContext, RightPattern),
    pattern(LeftPattern, scope(context, Arrow, false, []), _, From, Left),
    pattern(CorePattern, scope(core, Arrow, false, []), From, To, Core),
    pattern(RightPattern, scope(context, Arrow, false, []), To, _, Right).

split_head(Head, Left, Core, Right) :-
    (   subsumes_term((_ -\ _), Head)
    ->  Head = (Left -\ Rest)
    ;   Left = [],
        Rest = Head
    ),
    (   subsumes_term((_ /- _), Rest)
    ->  Rest = (Core /- Right)
    ;   Core = Rest,
        Right = []
    ).

%!  alternative(+Context, -Pattern) is multi.
%
%   Pattern is one of the alternatives of Context, which `;` separates.

alternative(Context, Pattern) :-
    (   subsumes_term((_ ; _), Context)
    ->  Context = (First ; Others),
        (   alternative(First, Pattern)
        ;   alternative(Others, Pattern)
        )
    ;   Pattern = Context
    ).

%!  pattern(+Pattern, +Scope, ?From, ?To, -Elements) is multi.
%
%   Elements match Pattern over the span From-To. Scope describes what encloses Pattern, as
%   scope(Part, Arrow, Kept, Labels). Part is `core`, `context`, or `parallel` for a side of
%   `$$` in the core. Arrow is that of the rule. Kept and Labels come from any enclosing `!` and
%   `#`.

pattern(Pattern, _, _, _, [faulty]) :-
    var(Pattern),
    !,
    problem(variable_element(Pattern)).
pattern([], _, From, To, Elements) :-
    !,
    same_boundaries(From, To, [], [], Elements).
pattern([Token|Tokens], Scope, From, To, Elements) :-
    !,
    (   is_list(Tokens)
    ->  terminals(Tokens, Token, Scope, From, To, Elements)
    ;   faulty(open_list([Token|Tokens]), Elements)
    ).
pattern((First, Second), Scope, From, To, Elements) :-
    !,
    pattern(First, Scope, From, Middle, Before),
    pattern(Second, Scope, Middle, To, After),
    (   memberchk(match(_, _, _, _, _), After)
    ->  maplist(mark_non_final, Before)
    ;   true
    ),
    append(Before, After, Elements).
pattern((One $$ Other), scope(Part, Arrow, Kept, Labels), From, To, Elements) :-
    !,
    (   Part == core
    ->  Scope = scope(parallel, Arrow, Kept, Labels)
    ;   Scope = scope(Part, Arrow, Kept, Labels)
    ),
    pattern(One, Scope, From, To, Ones),
    pattern(Other, Scope, From, To, Others),
    append(Ones, Others, Elements).
pattern({Constraints}, Scope, From, To, Elements) :-
    !,
    braced(Constraints, Scope, Matches),
    same_boundaries(From, To, {Constraints}, Matches, Elements).
pattern(!(Pattern), Scope, From, To, Elements) :-
    !,
    scope_kept(Scope, KeptScope),
    pattern(Pattern, KeptScope, From, To, Elements).
pattern(Pattern#Label, Scope, From, To, Elements) :-
    !,
    scope_labelled(Scope, Label, LabelledScope),
    pattern(Pattern, LabelledScope, From, To, Elements).
pattern(Pattern:Span, Scope, From, To, Elements) :-
    !,
    (   subsumes_term(_#_, Span)
    ->  Span = Boundaries#Label,
        pattern((Pattern:Boundaries)#Label, Scope, From, To, Elements)
    ;   \+ ( Span = (Left, Right), is_boundary(Left), is_boundary(Right) )
    ->  faulty(bad_span(Span), Elements)
    ;   unify_with_occurs_check(Span, (From, To))
    ->  pattern(Pattern, Scope, From, To, Elements)
    ;   faulty(boundary_clash(Pattern:Span), Elements)
    ).
pattern((...), _, From, To, [gap(From, To, any)]) :-
    !.
pattern(...(Length), _, From, To, Elements) :-
    !,
    (   is_boundary(Length)
    ->  Elements = [gap(From, To, exactly(Length))]
    ;   faulty(gap_length(Length), Elements)
    ).
pattern(...(Least, Most), _, From, To, Elements) :-
    !,
    (   member(Limit, [Least, Most]),
        \+ is_limit(Limit)
    ->  faulty(gap_length(Limit), Elements)
    ;   integer(Least), integer(Most), Least > Most
    ->  faulty(empty_range(Least, Most), Elements)
    ;   Elements = [gap(From, To, between(Least, Most))]
    ).
pattern(optional(Pattern), Scope, From, To, Elements) :-
    !,
    pattern(optional(Pattern, true), Scope, From, To, Elements).
pattern(optional(Pattern, Default), Scope, From, To, Elements) :-
    !,
    (   Scope \= scope(core, _, false, _)
    ->  faulty(misplaced_optional, Elements)
    ;   pattern(Pattern, Scope, From, To, Elements)
    ;   run_author_goal(Default, optional)
    ->  same_boundaries(From, To, optional(Pattern), [], Elements)
    ;   Elements = [faulty]
    ).
pattern(Symbol, scope(_, _, Kept, Labels), From, To, Elements) :-
    (   symbol_constraint(Symbol, From, To, Constraint)
    ->  Elements = [match(Constraint, symbol, Labels, Kept, _)]
    ;   faulty(not_a_symbol(head, Symbol), Elements)
    ).

faulty(Problem, [faulty]) :-
    problem(Problem).

%!  terminals(+Tokens, +Token, +Scope, ?From, ?To, -Elements) is det.
%
%   Elements match the sequence [Token|Tokens].

terminals([], Token, scope(_, _, Kept, Labels), From, To,
          [match(token(From, To, Token), symbol, Labels, Kept, _)]).
terminals([Next|Tokens], Token, Scope, From, To,
          [match(token(From, Middle, Token), symbol, Labels, Kept, true)|Elements]) :-
    Scope = scope(_, _, Kept, Labels),
    terminals(Tokens, Next, Scope, Middle, To, Elements).

%!  mark_non_final(+Element) is det.
%
%   If Element is a match/5, bind its NonFinal argument to `true`.

mark_non_final(Element) :-
    ignore(Element = match(_, _, _, _, true)).

% Pattern occupies no positions, so it ends where it starts.
same_boundaries(From, To, Pattern, Elements0, Elements) :-
    (   From = To
    ->  Elements = Elements0
    ;   faulty(boundary_clash(Pattern), Elements)
    ).

scope_kept(scope(Part, Arrow, _, Labels), scope(Part, Arrow, true, Labels)) :-
    (   Arrow == (::>)
    ->  problem(kept_in_propagation)
    ;   true
    ).

scope_labelled(scope(Part, Arrow, Kept, Labels), Label, scope(Part, Arrow, Kept, [Label|Labels])) :-
    (   ( var(Label) ; Label == passive )
    ->  true
    ;   problem(bad_label(Label))
    ).

is_boundary(Boundary) :-
    (   var(Boundary)
    ->  true
    ;   integer(Boundary),
        Boundary >= 0
    ).

% A limit of a gap's length may be a variable, a number or an arithmetic expression.
is_limit(Limit) :-
    (   ( var(Limit) ; number(Limit) )
    ->  true
    ;   callable(Limit),
        current_arithmetic_function(Limit)
    ).

%!  braced(+Constraints, +Scope, -Elements) is det.
%
%   Elements match the conjunction of plain CHR constraints that stands inside braces.

braced(Constraint, _, Elements) :-
    \+ callable(Constraint),
    !,
    faulty(not_a_constraint(Constraint), Elements).
braced((First, Second), Scope, Elements) :-
    !,
    braced(First, Scope, Before),
    braced(Second, Scope, After),
    maplist(mark_non_final, Before),
    append(Before, After, Elements).
braced(!(Constraint), Scope, Elements) :-
    !,
    scope_kept(Scope, KeptScope),
    braced(Constraint, KeptScope, Elements).
braced(Constraint#Label, Scope, Elements) :-
    !,
    scope_labelled(Scope, Label, LabelledScope),
    braced(Constraint, LabelledScope, Elements).
braced(Constraint, scope(_, _, Kept, Labels), [match(Constraint, braced, Labels, Kept, _)]).

%!  gap_conditions(+Elements, +Guard, -Before, -After, -Known) is semidet.
%
%   Before and After list the arithmetic tests for the gaps among Elements. Before runs ahead of
%   the author's Guard, so that the guard can use a gap's length. After has the tests for ranges
%   whose limits the guard supplies. Known contains the variables that the head binds. Fails,
%   with a problem noted, if nothing binds an end of a gap or a limit of a range.

gap_conditions(Elements, Guard, Before, After, Known) :-
    partition(is_gap, Elements, Gaps, Matches),
    (   Gaps == []
    ->  Before = [], After = [], Known = Matches
    ;   maplist(arg(1), Matches, Constraints),
        (   forall(member(gap(From, To, _), Gaps), is_bound_by(From-To, Constraints))
        ->  true
        ;   fail_with_problem(unbounded_gap)
        ),
        partition(is_range, Gaps, Ranges, Others),
        Known = Constraints-Others,
        partition(has_known_limits(Known), Ranges, EarlyRanges, LateRanges),
        (   member(Range, LateRanges),
            \+ has_known_limits(Known-Guard, Range)
        ->  Range = gap(_, _, between(Least, Most)),
            fail_with_problem(unknown_limit(Least...Most))
        ;   true
        ),
        append(Others, EarlyRanges, EarlyGaps),
        foldl(gap_tests, EarlyGaps, Before, []),
        foldl(gap_tests, LateRanges, After, [])
    ).

is_gap(gap(_, _, _)).

is_range(gap(_, _, between(_, _))).

has_known_limits(Known, gap(_, _, Limits)) :-
    is_bound_by(Limits, Known).

% Every variable of Term occurs in Known.
is_bound_by(Term, Known) :-
    term_variables(Term, Variables),
    forall(member(Variable, Variables), occurs_in(Variable, Known)).

gap_tests(gap(From, To, Length)) -->
    length_tests(Length, From, To).

length_tests(any, From, To) -->
    [From =< To].
length_tests(exactly(Length), From, To) -->
    [Length is To - From].
length_tests(between(Least, Most), From, To) -->
    [Length is To - From, Least =< Length, Length =< Most].
