:- module(chrg_heads,
          [ head_elements/5,            % +Head, +Arrow, -From, -To, -Parts
            gap_conditions/5,           % +Elements, +Guard, -Before, -After, -Known
            mark_non_final/1            % +Element
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(problems).
:- use_module(declarations).
:- use_module(goal_terms).

/** <module> The head of a grammar rule

A pattern becomes a list of *elements*:

  - match(Constraint, Kind, Labels, Kept, Early). Kind is `symbol` or `braced`.
    Labels is a list of what follows `#`. Kept is `true` under `!`. Early is
    `true` if another constraint follows in the same sequence, else unbound.
  - gap(From, To, Length), where Length is `any`, exactly(N) or between(N, M).
  - `faulty`, in place of something whose problem has been noted.

Context alternatives and optional elements are enumerated by backtracking, so the
copies of a rule share no bindings.
*/

%!  head_elements(+Head, +Arrow, -From, -To, -Parts) is multi.
%
%   Parts is parts(Left, Core, Right), three lists of elements, for one copy of
%   the rule. From and To are the boundaries of the core.

head_elements(Head, Arrow, From, To, parts(Left, Core, Right)) :-
    split_head(Head, LeftContext, CorePattern, RightContext),
    alternative(LeftContext, LeftPattern),
    alternative(RightContext, RightPattern),
    pattern(LeftPattern, in(context, Arrow, false, []), _, From, Left),
    pattern(CorePattern, in(core, Arrow, false, []), From, To, Core),
    pattern(RightPattern, in(context, Arrow, false, []), To, _, Right).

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

alternative(Context, Pattern) :-
    (   subsumes_term((_ ; _), Context)
    ->  Context = (First ; Others),
        (   alternative(First, Pattern)
        ;   alternative(Others, Pattern)
        )
    ;   Pattern = Context
    ).

% pattern(+Pattern, +In, ?From, ?To, -Elements), where In is
% in(Place, Arrow, Kept, Labels) and Place is core, context or parallel.
pattern(Pattern, _, _, _, [faulty]) :-
    var(Pattern),
    !,
    problem(variable_element(Pattern)).
pattern([], _, From, To, Elements) :-
    !,
    same_boundaries(From, To, [], [], Elements).
pattern([Token|Tokens], In, From, To, Elements) :-
    !,
    (   is_list(Tokens)
    ->  terminals(Tokens, Token, In, From, To, Elements)
    ;   faulty(open_list([Token|Tokens]), Elements)
    ).
pattern((First, Second), In, From, To, Elements) :-
    !,
    pattern(First, In, From, Middle, Before),
    pattern(Second, In, Middle, To, After),
    (   memberchk(match(_, _, _, _, _), After)
    ->  maplist(mark_non_final, Before)
    ;   true
    ),
    append(Before, After, Elements).
pattern((One $$ Other), in(Place, Arrow, Kept, Labels), From, To, Elements) :-
    !,
    (   Place == core
    ->  In = in(parallel, Arrow, Kept, Labels)
    ;   In = in(Place, Arrow, Kept, Labels)
    ),
    pattern(One, In, From, To, Ones),
    pattern(Other, In, From, To, Others),
    append(Ones, Others, Elements).
pattern({Constraints}, In, From, To, Elements) :-
    !,
    braced(Constraints, In, Matches),
    same_boundaries(From, To, {Constraints}, Matches, Elements).
pattern(!(Pattern), In, From, To, Elements) :-
    !,
    keeping(In, Keeping),
    pattern(Pattern, Keeping, From, To, Elements).
pattern(Pattern#Label, In, From, To, Elements) :-
    !,
    labelling(In, Label, Labelling),
    pattern(Pattern, Labelling, From, To, Elements).
pattern(Pattern:Span, In, From, To, Elements) :-
    !,
    (   subsumes_term(_#_, Span)
    ->  Span = Boundaries#Label,
        pattern((Pattern:Boundaries)#Label, In, From, To, Elements)
    ;   \+ ( Span = (Left, Right), is_boundary(Left), is_boundary(Right) )
    ->  faulty(bad_span(Span), Elements)
    ;   unify_with_occurs_check(Span, (From, To))
    ->  pattern(Pattern, In, From, To, Elements)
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
pattern(optional(Pattern), In, From, To, Elements) :-
    !,
    pattern(optional(Pattern, true), In, From, To, Elements).
pattern(optional(Pattern, Default), In, From, To, Elements) :-
    !,
    (   In \= in(core, _, false, _)
    ->  faulty(misplaced_optional, Elements)
    ;   pattern(Pattern, In, From, To, Elements)
    ;   run_author_goal(Default, optional)
    ->  same_boundaries(From, To, optional(Pattern), [], Elements)
    ;   Elements = [faulty]
    ).
pattern(Symbol, in(_, _, Kept, Labels), From, To, Elements) :-
    (   symbol_constraint(Symbol, From, To, Constraint)
    ->  Elements = [match(Constraint, symbol, Labels, Kept, _)]
    ;   faulty(not_a_symbol(head, Symbol), Elements)
    ).

faulty(Problem, [faulty]) :-
    problem(Problem).

terminals([], Token, in(_, _, Kept, Labels), From, To,
          [match(token(From, To, Token), symbol, Labels, Kept, _)]).
terminals([Next|Tokens], Token, In, From, To,
          [match(token(From, Middle, Token), symbol, Labels, Kept, true)|Elements]) :-
    In = in(_, _, Kept, Labels),
    terminals(Tokens, Next, In, Middle, To, Elements).

%!  mark_non_final(+Element) is det.

mark_non_final(Element) :-
    ignore(Element = match(_, _, _, _, true)).

same_boundaries(From, To, Pattern, Elements0, Elements) :-
    (   From = To
    ->  Elements = Elements0
    ;   faulty(boundary_clash(Pattern), Elements)
    ).

keeping(in(Place, Arrow, _, Labels), in(Place, Arrow, true, Labels)) :-
    (   Arrow == (::>)
    ->  problem(kept_in_propagation)
    ;   true
    ).

labelling(in(Place, Arrow, Kept, Labels), Label, in(Place, Arrow, Kept, [Label|Labels])) :-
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

is_limit(Limit) :-
    (   ( var(Limit) ; number(Limit) )
    ->  true
    ;   callable(Limit),
        current_arithmetic_function(Limit)
    ).

braced(Constraint, _, Elements) :-
    \+ callable(Constraint),
    !,
    faulty(not_a_constraint(Constraint), Elements).
braced((First, Second), In, Elements) :-
    !,
    braced(First, In, Before),
    braced(Second, In, After),
    maplist(mark_non_final, Before),
    append(Before, After, Elements).
braced(!(Constraint), In, Elements) :-
    !,
    keeping(In, Keeping),
    braced(Constraint, Keeping, Elements).
braced(Constraint#Label, In, Elements) :-
    !,
    labelling(In, Label, Labelling),
    braced(Constraint, Labelling, Elements).
braced(Constraint, in(_, _, Kept, Labels), [match(Constraint, braced, Labels, Kept, _)]).

%!  gap_conditions(+Elements, +Guard, -Before, -After, -Known) is semidet.
%
%   Before and After list the tests for the gaps among Elements. They come
%   before Guard, so that it can use a gap's length, except for ranges whose
%   limits Guard supplies. Known holds the variables that the head binds.

gap_conditions(Elements, Guard, Before, After, Known) :-
    partition(is_gap, Elements, Gaps, Matches),
    (   Gaps == []
    ->  Before = [], After = [], Known = Matches
    ;   maplist(arg(1), Matches, Constraints),
        (   forall(member(gap(From, To, _), Gaps), known(From-To, Constraints))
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
    known(Limits, Known).

known(Term, Known) :-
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
