:- module(chrg_user_prefix,
          [ resolve_user_goals/3,       % +Module, +Written, -Goal
            resolve_user_clause/3       % +Module, +Written, -Clause
          ]).
:- use_module(library(apply)).
:- use_module(library(lists), [append/3]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> `user:` in a grammar that has a module of its own

In the original system a grammar lives in `user`. Here `user:Goal` means the grammar's own
predicate if there is one when the goal runs, and otherwise that of `user`.
*/

%!  resolve_user_goals(+Module, +Written, -Goal) is det.
%!  resolve_user_clause(+Module, +Written, -Clause) is det.
%
%   Module knows which of the predicates in Written take goals as arguments.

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
    ->  resolve_user_goals(Module, Body, Own),
        compound_name_arguments(Clause, Neck, [Head, Own])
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
        Declared =.. [_|Modes],
        foldl(argument(Module), Modes, Given, Arguments, Goal, Call),
        Call =.. [Name|Arguments]
    ;   Goal = Written
    ).

user_goal(Module, Local, Goal) :-
    (   nonvar(Local),
        memberchk(Local, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _])
    ->  Local =.. [Control|Parts],
        maplist(user_goal(Module), Parts, Goals),
        Goal =.. [Control|Goals]
    ;   Local == !
    ->  Goal = !
    ;   choice(0, Local, Chosen, Choose),
        Goal = (Choose, call(Chosen))
    ).

% The last two arguments are a goal, and the hole at its end.
argument(Module, Mode, Given, Argument, Goal, Rest) :-
    (   subsumes_term(user:_, Given),
        Mode \== 0,
        extra_arguments(Mode, Extra)
    ->  arg(2, Given, Local),
        choice(Extra, Local, Argument, Choose),
        Goal = (Choose, Rest)
    ;   Goal = Rest,
        inner_goal(Mode, Module, Given, Argument)
    ).

inner_goal(0, Module, Given, Goal) :-
    !,
    goal(Module, Given, Goal).
inner_goal(^, Module, Given, Goal) :-
    !,
    (   subsumes_term(_^_, Given)
    ->  Given = Variable^Inner,
        Goal = Variable^Own,
        inner_goal(^, Module, Inner, Own)
    ;   goal(Module, Given, Own),
        term_variables(Given, Old),
        term_variables(Old-Own, All),
        append(Old, Added, All),
        ( Added == [] -> Goal = Own ; Goal = Added^Own )
    ).
inner_goal(Mode, Module, Given, Parameters>>Goal) :-
    integer(Mode),
    subsumes_term(_>>_, Given),
    !,
    Given = Parameters>>Body,
    goal(Module, Body, Goal).
inner_goal(_, _, Given, Given).

extra_arguments(Mode, Extra) :-
    ( integer(Mode) -> Extra = Mode ; memberchk(Mode-Extra, [(^)-0, (//)-2, (:)-0]) ).

choice(Extra, Local, Chosen, ( IsOwn -> Chosen = Local ; Chosen = user:Local )) :-
    ( subsumes_term((_ :- _), Local) -> arg(1, Local, Head) ; Head = Local ),
    IsOwn = ( callable(Head),
              functor(Head, Name, Given),
              Arity is Given + Extra,
              current_predicate(Name/Arity)
            ).
