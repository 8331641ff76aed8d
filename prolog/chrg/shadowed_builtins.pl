:- module(chrg_shadowed_builtins,
          [ shadow_builtins/2           % +Terms, -Loadable
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).

/** <module> A grammar's predicates that are named like Prolog's
*/

%!  shadow_builtins(+Terms, -Loadable) is det.
%
%   Loadable are Terms, such that a name the grammar defines means its own predicate.

shadow_builtins(Terms0, Loadable) :-
    findall((:- redefine_system_predicate(Head)), is_taken(Head), Claims),
    include(is_own, [string(_), rational(_)], Inlined),
    (   Inlined == []
    ->  Terms = Terms0
    ;   maplist(own_clause(Inlined), Terms0, Terms)
    ),
    append(Claims, Terms, Loadable).

% A module that has already called a system or library predicate must let go of it first.
is_taken(Head) :-
    recall(inherit(Module)),
    own_predicate(Head),
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    predicate_property(Module:Head, imported_from(_)).

is_own(Head) :-
    \+ \+ own_predicate(Head).

own_predicate(Head) :-
    scratch_module(Scratch),
    current_predicate(_, Scratch:Head),
    \+ predicate_property(Scratch:Head, imported_from(_)).
own_predicate(Head) :-
    recall(constraint(Name, Arity, _)),
    \+ recall(renamed_symbol(Name, Arity, _)),
    functor(Head, Name, Arity).

% Prolog compiles type tests in line, whatever the module defines, unless they are meta-called.
own_clause(Inlined, Clause0, Clause) :-
    (   Clause0 =.. [Neck, Head, Body0],
        memberchk(Neck, [(:-), (=>)])
    ->  own_goal(Inlined, 0, Body0, Body),
        Clause =.. [Neck, Head, Body]
    ;   Clause = Clause0
    ).

own_goal(Inlined, Kind, Goal0, Goal) :-
    scratch_module(Scratch),
    (   ( \+ compound(Goal0) ; \+ memberchk(Kind, [0, ^]) ; Goal0 = _:_ )
    ->  Goal = Goal0
    ;   member(Test, Inlined),
        subsumes_term(Test, Goal0)
    ->  Goal0 =.. Parts,
        Goal =.. [call|Parts]
    ;   predicate_property(Scratch:Goal0, meta_predicate(Declared))
    ->  Goal0 =.. [Name|Arguments0],
        Declared =.. [_|Kinds],
        maplist(own_goal(Inlined), Kinds, Arguments0, Arguments),
        Goal =.. [Name|Arguments]
    ;   Goal = Goal0
    ).
