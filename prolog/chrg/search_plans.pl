:- module(chrg_search_plans,
          [ search/6                    % +Partners, +Goals, +Known, -Search, -Indexes, ?Tail
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(inequalities).
:- use_module(goal_terms).

/** <module> Planning how to find a partner from the positions that are known

A *partner* is a symbol that CHR is about to search for, as partner(Symbol, FromArg, From, To).
From and To are the variables for its boundaries, and FromArg is the argument of its suspension
that holds From. This module chooses a search of positions.pl for it. In order of preference:

  1. A boundary of the partner is known, so it is looked up directly.
  2. A *route* leads to the partner from a known position, over the rule's other symbols and
     across gaps of limited length. In `a, b, c` with `c` active, CHR searches for `a` first.
     The route goes from the start of `c` over each `b` that ends there.
  3. A boundary has a lower bound, so a range of positions is searched.

The planner keeps a list Reached of Variable-from(Position, Steps), for each boundary to which
it has found a route. Position is known at run time, and Steps lead from there to Variable, the
last step first. A step is over(Partner, Side) or by(Least, Most).
*/

%!  search(+Partners, +Goals, +Known, -Search, -Indexes, ?Tail) is semidet.
%
%   Search is a closure of positions.pl that finds the first of Partners, when the variables in
%   Known have values. For the rule to fire, the other partners must exist and Goals must hold.
%   The difference list Indexes-Tail has an index(Symbol, Side, FromArg, Name) for each index
%   that Search needs, with Name unbound.

search([Wanted|Others], Goals, Known, Search, Indexes, Tail) :-
    convlist(equality, Goals, Equalities),
    inequalities(Goals, Inequalities),
    maplist(start, Known, Starts),
    close_under_equalities(Equalities, Starts, Reached),
    Context = rule_context(Others, Equalities, Inequalities, Known),
    (   at_known_boundary(Wanted, Reached, Search, Indexes, Tail)
    ->  true
    ;   along_route(Wanted, Context, Reached, Search, Indexes, Tail)
    ->  true
    ;   within_range(Wanted, Inequalities, Known, Search, Indexes, Tail)
    ).

equality(Goal, A-B) :-
    compound(Goal),
    ( Goal = (A == B) ; Goal = (A = B) ),
    maplist(may_be_position, [A, B]),
    !.

may_be_position(Term) :-
    ( var(Term) -> true ; integer(Term) ).

% A known variable is reached in no steps.
start(Variable, Variable-from(Variable, [])).

reached(Term, Reached, Source) :-
    (   integer(Term)
    ->  Source = from(Term, [])
    ;   member(Variable-Source, Reached),
        Variable == Term
    ->  true
    ).

% A variable that is equal to one that is reached is reached by the same route.
close_under_equalities(Equalities, Reached0, Reached) :-
    (   member(A-B, Equalities),
        member(Here-There, [A-B, B-A]),
        reached(Here, Reached0, Source),
        \+ reached(There, Reached0, _)
    ->  close_under_equalities(Equalities, [There-Source|Reached0], Reached)
    ;   Reached = Reached0
    ).

boundary(partner(_, _, From, _), start, From).
boundary(partner(_, _, _, To), end, To).

index(partner(Symbol, FromArg, _, _), Side, Name) -->
    [index(Symbol, Side, FromArg, Name)].

at_known_boundary(Wanted, Reached, Search) -->
    { Wanted = partner(_, _, From, To) },
    (   { reached(From, Reached, from(Start, [])), reached(To, Reached, from(End, [])) }
    ->  index(Wanted, start, Starts),
        index(Wanted, end, Ends),
        { Search = at_both(Starts, Start, Ends, End) }
    ;   { boundary(Wanted, Side, Boundary), reached(Boundary, Reached, from(Position, [])) },
        index(Wanted, Side, Name),
        { Search = at(Name, Position) }
    ).

% Take one step after another until a boundary of Wanted is reached.
along_route(Wanted, Context, Reached0, Search) -->
    (   { boundary(Wanted, Side, Boundary), reached(Boundary, Reached0, from(Position, Steps)) }
    ->  index(Wanted, Side, Name),
        route(Steps, to(Name), Route),
        { Search = along(Position, Route) }
    ;   { once(step(Wanted, Context, Reached0, Next)),
          Context = rule_context(_, Equalities, _, _),
          close_under_equalities(Equalities, [Next|Reached0], Reached)
        },
        along_route(Wanted, Context, Reached, Search)
    ).

%!  step(+Wanted, +Context, +Reached, -Next) is nondet.
%
%   Next is a further entry for Reached. It is the other end of a partner that has one end
%   reached, or a boundary whose distance from a reached one, or from position 0, has a lower
%   and an upper bound.

step(_, rule_context(Others, _, _, _), Reached, There-from(Position, [over(Other, Side)|Steps])) :-
    member(Other, Others),
    boundary(Other, Side, Here),
    reached(Here, Reached, from(Position, Steps)),
    boundary(Other, _, There),
    \+ reached(There, Reached, _).
step(Wanted, rule_context(Others, _, Inequalities, Known), Reached,
     There-from(Position, [by(Least, Most)|Steps])) :-
    member(Partner, [Wanted|Others]),
    boundary(Partner, _, There),
    \+ reached(There, Reached, _),
    occurs_in(There, Inequalities),
    (   member(Here-from(Position, Steps), Reached),
        Distance = [+There, -Here]
    ;   Position-Steps-Distance = 0-[]-[+There],
        bound(Inequalities, [], upper, Distance, _)
    ),
    bound(Inequalities, Known, lower, Distance, Least),
    bound(Inequalities, Known, upper, Distance, Most).

% Turn Steps, the last first, into the nested route that along/4 of positions.pl follows.
route([], Route, Route) -->
    [].
route([by(Least, Most)|Steps], Rest, Route) -->
    route(Steps, by(Least, Most, Rest), Route).
route([over(Partner, Side)|Steps], Rest, Route) -->
    index(Partner, Side, Name),
    { arg(2, Partner, FromArg),
      ( Side == start -> OtherArg is FromArg + 1 ; OtherArg = FromArg )
    },
    route(Steps, over(Name, OtherArg, Rest), Route).

% A lower bound is enough: tokens enter from the left, so few symbols lie beyond it yet.
within_range(Wanted, Inequalities, Known, within(Name, Least, Most, Reach)) -->
    { boundary(Wanted, Side, Boundary),
      bound(Inequalities, Known, lower, [+Boundary], Least),
      !,
      Wanted = partner(_, _, From, To),
      upper_bound(Inequalities, Known, From, LastStart),
      upper_bound(Inequalities, Known, To, LastEnd),
      (   Side == end
      ->  Most-Reach = LastEnd-LastStart
      ;   LastStart == none
      ->  Most-Reach = LastEnd-none
      ;   Most-Reach = LastStart-none
      )
    },
    index(Wanted, Side, Name).

upper_bound(Inequalities, Known, Boundary, Bound) :-
    ( bound(Inequalities, Known, upper, [+Boundary], Bound) -> true ; Bound = none ).
