:- module(chrg_user_prefix,
          [ resolve_user_goals/3,       % +Module, +Written, -Goal
            resolve_user_clause/3       % +Module, +Written, -Clause
          ]).
:- use_module(library(apply)).
:- use_module(library(lists), [append/3]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> Resolving `user:` in a grammar that has a module of its own

In Christiansen's implementation a grammar is loaded into `user`, so existing grammars may write
`user:Goal` for their own predicates. Here a grammar may be in any module. Such a goal is
therefore rewritten to choose when it runs: it calls the grammar's own predicate if there is
one, and otherwise that of `user`.
*/

%!  resolve_user_goals(+Module, +Written, -Goal) is det.
%!  resolve_user_clause(+Module, +Written, -Clause) is det.
%
%   Rewrite each `user:` in the goal Written, or in the body of the clause Written, including
%   those in the arguments of predicates that are meta-predicates in Module.

resolve_user_goals(Module, Written, Goal) :-
    (   acyclic_term(Written),
        sub_term(Part, Written),
        subsumes_term(user:_, Part)
    ->  goal(Module, Written, Goal)
    ;   Goal = Written
    ).

resolve_user_clause(Module, Written, Clause) :-
    (   compound(Written),
        compound_name_arguments(Written, Neck, [Head, Body]),
        memberchk(Neck, [(:-), (=>)])
    ->  resolve_user_goals(Module, Body, Resolved),
        compound_name_arguments(Clause, Neck, [Head, Resolved])
    ;   Clause = Written
    ).

goal(Module, Written, Goal) :-
    (   subsumes_term(user:_, Written)
    ->  arg(2, Written, Local),
        user_goal(Module, Local, Goal)
    ;   compound(Written),
        Written \= _:_,
        predicate_property(Module:Written, meta_predicate(Declared))
    ->  Written =.. [Name|Given],
        Declared =.. [_|Specifiers],
        foldl(argument(Module), Specifiers, Given, Arguments, Goal, Call),
        Call =.. [Name|Arguments]
    ;   Goal = Written
    ).

% Goal stands for user:Local. The prefix is distributed over control structures.
user_goal(Module, Local, Goal) :-
    (   nonvar(Local),
        memberchk(Local, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _])
    ->  Local =.. [Control|Parts],
        maplist(user_goal(Module), Parts, Goals),
        Goal =.. [Control|Goals]
    ;   Local == !
    ->  Goal = !
    ;   choice_goal(0, Local, Chosen, Choose),
        Goal = (Choose, call(Chosen))
    ).

%!  argument(+Module, +Specifier, +Given, -Argument, -Goal, ?Rest) is det.
%
%   Argument replaces Given, an argument with this meta_predicate Specifier. Goal is Rest,
%   preceded if need be by a goal that chooses Argument.

argument(Module, Specifier, Given, Argument, Goal, Rest) :-
    (   subsumes_term(user:_, Given),
        Specifier \== 0,
        extra_arguments(Specifier, Extra)
    ->  arg(2, Given, Local),
        choice_goal(Extra, Local, Argument, Choose),
        Goal = (Choose, Rest)
    ;   Goal = Rest,
        inner_goal(Specifier, Module, Given, Argument)
    ).

% Rewrite inside an argument that is a goal or a lambda. Under bagof/3 and setof/3, the
% variables that the rewriting adds are bound with `^`, so that they do not group the solutions.
inner_goal(0, Module, Given, Goal) :-
    !,
    goal(Module, Given, Goal).
inner_goal(^, Module, Given, Goal) :-
    !,
    (   subsumes_term(_^_, Given)
    ->  Given = Variable^Inner,
        Goal = Variable^Resolved,
        inner_goal(^, Module, Inner, Resolved)
    ;   goal(Module, Given, Resolved),
        term_variables(Given, Old),
        term_variables(Old-Resolved, All),
        append(Old, Added, All),
        ( Added == [] -> Goal = Resolved ; Goal = Added^Resolved )
    ).
inner_goal(Specifier, Module, Given, Parameters>>Goal) :-
    integer(Specifier),
    subsumes_term(_>>_, Given),
    !,
    Given = Parameters>>Body,
    goal(Module, Body, Goal).
inner_goal(_, _, Given, Given).

extra_arguments(Specifier, Extra) :-
    (   integer(Specifier)
    ->  Extra = Specifier
    ;   memberchk(Specifier-Extra, [(^)-0, (//)-2, (:)-0])
    ).

%!  choice_goal(+Extra, +Local, -Chosen, -Goal) is det.
%
%   Goal binds Chosen to Local if the grammar has that predicate, and otherwise to user:Local.
%   Local is a clause, or a closure that will be given Extra more arguments.

choice_goal(Extra, Local, Chosen, ( IsLocal -> Chosen = Local ; Chosen = user:Local )) :-
    ( subsumes_term((_ :- _), Local) -> arg(1, Local, Head) ; Head = Local ),
    IsLocal = ( callable(Head),
                functor(Head, Name, Given),
                Arity is Given + Extra,
                current_predicate(Name/Arity)
              ).
