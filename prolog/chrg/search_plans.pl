:- module(chrg_search_plans,
          [ search/6                    % +Partners, +Goals, +Known, -Search, -Indexes, ?Tail
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(inequalities).
:- use_module(goal_terms).

/** <module> Planning the way from what is known to a partner

A *partner* is partner(Symbol, Place, From, To): a symbol that CHR is about to look for,
whose suspension has its boundaries from the argument Place on.
*/

%!  search(+Partners, +Goals, +Known, -Search, -Indexes, ?Tail) is semidet.
%
%   Search is a closure of positions.pl that finds the first of Partners, given values for
%   the variables in Known. The other partners, and Goals, must hold for the rule to fire.
%   Indexes lists what Search needs, as index(Symbol, Side, Place, Name), with Name unbound.

search([Sought|Others], Goals, Known, Search, Indexes, Tail) :-
    convlist(equality, Goals, Equalities),
    inequalities(Goals, Inequalities),
    maplist(start, Known, Starts),
    closure(Equalities, Starts, Reached),
    (   exact(Sought, Reached, Search, Indexes, Tail)
    ->  true
    ;   far(Sought, way(Others, Equalities, Inequalities, Known), Reached, Search, Indexes, Tail)
    ->  true
    ;   ranged(Sought, Inequalities, Known, Search, Indexes, Tail)
    ).

equality(Goal, A-B) :-
    compound(Goal),
    ( Goal = (A == B) ; Goal = (A = B) ),
    maplist(may_be_position, [A, B]),
    !.

may_be_position(Term) :-
    ( var(Term) -> true ; integer(Term) ).

% Reached lists Variable-from(Position, Steps), with the last step first.
start(Variable, Variable-from(Variable, [])).

reached(Term, Reached, Way) :-
    (   integer(Term)
    ->  Way = from(Term, [])
    ;   member(Variable-Way, Reached),
        Variable == Term
    ->  true
    ).

closure(Equalities, Reached0, Reached) :-
    (   member(A-B, Equalities),
        member(Here-There, [A-B, B-A]),
        reached(Here, Reached0, Way),
        \+ reached(There, Reached0, _)
    ->  closure(Equalities, [There-Way|Reached0], Reached)
    ;   Reached = Reached0
    ).

boundary(partner(_, _, From, _), start, From).
boundary(partner(_, _, _, To), end, To).

index(partner(Symbol, Place, _, _), Side, Name) -->
    [index(Symbol, Side, Place, Name)].

exact(Sought, Reached, Search) -->
    { Sought = partner(_, _, From, To) },
    (   { reached(From, Reached, from(Start, [])), reached(To, Reached, from(End, [])) }
    ->  index(Sought, start, Starts),
        index(Sought, end, Ends),
        { Search = at_both(Starts, Start, Ends, End) }
    ;   { boundary(Sought, Side, Boundary), reached(Boundary, Reached, from(Position, [])) },
        index(Sought, Side, Name),
        { Search = at(Name, Position) }
    ).

far(Sought, Way, Reached0, Search) -->
    (   { boundary(Sought, Side, Boundary), reached(Boundary, Reached0, from(Position, Steps)) }
    ->  index(Sought, Side, Name),
        route(Steps, to(Name), Route),
        { Search = along(Position, Route) }
    ;   { once(step(Sought, Way, Reached0, Next)),
          arg(2, Way, Equalities),
          closure(Equalities, [Next|Reached0], Reached)
        },
        far(Sought, Way, Reached, Search)
    ).

step(_, way(Others, _, _, _), Reached, There-from(Position, [over(Other, Side)|Steps])) :-
    member(Other, Others),
    boundary(Other, Side, Here),
    reached(Here, Reached, from(Position, Steps)),
    boundary(Other, _, There),
    \+ reached(There, Reached, _).
step(Sought, way(Others, _, Inequalities, Known), Reached,
     There-from(Position, [by(Least, Most)|Steps])) :-
    member(Partner, [Sought|Others]),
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

route([], Route, Route) -->
    [].
route([by(Least, Most)|Steps], Rest, Route) -->
    route(Steps, by(Least, Most, Rest), Route).
route([over(Partner, Side)|Steps], Rest, Route) -->
    index(Partner, Side, Name),
    { arg(2, Partner, Place),
      ( Side == start -> Other is Place + 1 ; Other = Place )
    },
    route(Steps, over(Name, Other, Rest), Route).

% Text enters from the left, so little lies beyond a lower bound.
ranged(Sought, Inequalities, Known, within(Name, Least, Most, Reach)) -->
    { boundary(Sought, Side, Boundary),
      bound(Inequalities, Known, lower, [+Boundary], Least),
      !,
      Sought = partner(_, _, From, To),
      upper_bound(Inequalities, Known, From, LastStart),
      upper_bound(Inequalities, Known, To, LastEnd),
      (   Side == end
      ->  Most-Reach = LastEnd-LastStart
      ;   LastStart == none
      ->  Most-Reach = LastEnd-none
      ;   Most-Reach = LastStart-none
      )
    },
    index(Sought, Side, Name).

upper_bound(Inequalities, Known, Boundary, Bound) :-
    ( bound(Inequalities, Known, upper, [+Boundary], Bound) -> true ; Bound = none ).
