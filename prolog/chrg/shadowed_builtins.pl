:- module(chrg_shadowed_builtins,
          [ shadow_builtins/2           % +Terms, -Loadable
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).

/** <module> Letting a grammar's predicates shadow those of Prolog

A grammar may define a predicate or a constraint that is named like a built-in or a library
predicate, such as string/1 or last/2. Prolog mostly allows that. This module deals with the two
cases in which the grammar's definition would not be the one that is used.
*/

%!  shadow_builtins(+Terms, -Loadable) is det.
%
%   Loadable is the compiled grammar Terms, changed so that each name that the grammar defines
%   means its own predicate.

shadow_builtins(Terms0, Loadable) :-
    findall((:- redefine_system_predicate(Head)), is_already_imported(Head), Redefinitions),
    include(is_defined_by_grammar, [string(_), rational(_)], Inlined),
    (   Inlined == []
    ->  Terms = Terms0
    ;   maplist(uninline_clause(Inlined), Terms0, Terms)
    ),
    append(Redefinitions, Terms, Loadable).

% The module into which the grammar will load has already imported Head, for example by calling
% it. It needs redefine_system_predicate/1 before it can have its own.
is_already_imported(Head) :-
    recall(inherit(Module)),
    grammar_predicate(Head),
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    predicate_property(Module:Head, imported_from(_)).

is_defined_by_grammar(Head) :-
    \+ \+ grammar_predicate(Head).

grammar_predicate(Head) :-
    scratch_module(Scratch),
    current_predicate(_, Scratch:Head),
    \+ predicate_property(Scratch:Head, imported_from(_)).
grammar_predicate(Head) :-
    recall(constraint(Name, Arity, _)),
    \+ recall(renamed_symbol(Name, Arity, _)),
    functor(Head, Name, Arity).

% Prolog compiles type tests such as string/1 inline, whatever the module defines. So calls to
% those in the list Inlined are made through call/N.
uninline_clause(Inlined, Clause0, Clause) :-
    (   Clause0 =.. [Neck, Head, Body0],
        memberchk(Neck, [(:-), (=>)])
    ->  uninline_goal(Inlined, 0, Body0, Body),
        Clause =.. [Neck, Head, Body]
    ;   Clause = Clause0
    ).

uninline_goal(Inlined, Specifier, Goal0, Goal) :-
    scratch_module(Scratch),
    (   ( \+ compound(Goal0) ; \+ memberchk(Specifier, [0, ^]) ; Goal0 = _:_ )
    ->  Goal = Goal0
    ;   member(Test, Inlined),
        subsumes_term(Test, Goal0)
    ->  Goal0 =.. Parts,
        Goal =.. [call|Parts]
    ;   predicate_property(Scratch:Goal0, meta_predicate(Declared))
    ->  Goal0 =.. [Name|Arguments0],
        Declared =.. [_|Specifiers],
        maplist(uninline_goal(Inlined), Specifiers, Arguments0, Arguments),
        Goal =.. [Name|Arguments]
    ;   Goal = Goal0
    ).
