:- module(chrg_directives,
          [ directive/3,                % +Directive, +Reading, :ReadSource
            conditional/2               % +Directive, !Conditions
          ]).
:- reexport(files, [loads_notation/1]).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(files).
:- use_module(directive_effects).
:- use_module(user_prefix).
:- use_module(runtime, [run_time_flag/1]).

/** <module> Dispatching the directives of a grammar

Each directive goes to the module that handles it: a declaration to declarations.pl, one that
loads files to files.pl, and any other goal to directive_effects.pl. Flags, initialization/1,2,
module/2, end_of_CHRG_source and conditional compilation are handled here.
*/

:- meta_predicate directive(+, +, 2).

%!  directive(+Directive, +Reading, :ReadSource) is det.
%
%   Carry out Directive. Reading and ReadSource serve to include files, as in load/4 of
%   files.pl.

directive(Directive, _, _) :-
    \+ callable(Directive),
    !,
    problem(not_a_goal(Directive)).
directive((First, Second), Reading, ReadSource) :-
    ( needs_own_handling(First) ; needs_own_handling(Second) ),
    !,
    directive(First, Reading, ReadSource),
    directive(Second, Reading, ReadSource).
directive(Directive, _, _) :-
    declaration(Directive),
    !.
directive(end_of_CHRG_source, _, _) :-
    !,
    forget(item(system_rules)),
    remember(item(system_rules)).
directive(module(_, Exports), _, _) :-
    !,
    forall(( is_list(Exports), member(op(Priority, Type, Name), Exports) ),
           run_now_and_at_load(op(Priority, Type, Name))).
directive(encoding(_), _, _) :-
    !.
directive(Directive, Reading, ReadSource) :-
    loading_directive(Directive, Files, How),
    !,
    (   is_list(Files)
    ->  forall(member(File, Files), load(File, How, Reading, ReadSource))
    ;   load(Files, How, Reading, ReadSource)
    ).
directive(Directive, _, _) :-
    ( Directive = initialization(_) ; Directive = initialization(_, _) ),
    !,
    scratch_module(Module),
    resolve_user_goals(Module, Directive, Resolved),
    remember(after_loading((:- Resolved))).
directive(set_prolog_flag(Flag, Value), _, _) :-
    atom(Flag),
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, var_prefix, rational_syntax]),
    !,
    scratch_module(Module),
    ignore(run_author_goal(set_prolog_flag(Module:Flag, Value), directive)).
directive(set_prolog_flag(Flag, Value), _, _) :-
    atom(Flag),
    run_time_flag(Flag),
    !,
    current_prolog_flag(Flag, Original),
    % Setting the flag, and setting it back, checks that Prolog accepts the value.
    Check = ( set_prolog_flag(Flag, Value), set_prolog_flag(Flag, Original) ),
    (   run_author_goal(Check, directive)
    ->  forget(run_flag(Flag, _)),
        remember(run_flag(Flag, Value))
    ;   true
    ).
directive(Directive, _, _) :-
    scratch_module(Module),
    resolve_user_goals(Module, Directive, Resolved),
    run_directive(Resolved).

%!  needs_own_handling(+Directive) is nondet.
%
%   Directive is or contains a goal that must be handled apart from the rest of its conjunction.

needs_own_handling(Directive) :-
    nonvar(Directive),
    (   Directive = (First, Second)
    ->  ( needs_own_handling(First) ; needs_own_handling(Second) )
    ;   loading_directive(Directive, _, _)
    ;   ground(Directive),
        has_untracked_effects(Directive)
    ).

%!  conditional(+Directive, !Conditions) is semidet.
%
%   Carry out if/1, elif/1, else or endif, and fail for any other directive. Conditions is
%   conditions(Stack), and is changed in place. Stack has a State-Origin for each open `if`, the
%   innermost first, where State is:
%
%     - `reading` in the branch that is taken
%     - `waiting` while no branch has been taken
%     - `done` when all the remaining branches are to be skipped

conditional(Directive, Conditions) :-
    memberchk(Directive, [if(_), elif(_), else, endif]),
    arg(1, Conditions, Stack0),
    (   next_conditions(Directive, Stack0, Stack)
    ->  nb_setarg(1, Conditions, Stack)
    ;   functor(Directive, Name, _),
        problem(unmatched(Name, if))
    ).

next_conditions(if(Goal), Stack, [State-Origin|Stack]) :-
    current_origin(Origin),
    (   Stack = [Outer-_|_],
        Outer \== reading
    ->  State = done
    ;   branch_state(Goal, State)
    ).
next_conditions(elif(Goal), [State0-Origin|Stack], [State-Origin|Stack]) :-
    (   State0 == waiting
    ->  branch_state(Goal, State)
    ;   State = done
    ).
next_conditions(else, Stack0, Stack) :-
    next_conditions(elif(true), Stack0, Stack).
next_conditions(endif, [_|Stack], Stack).

branch_state(Goal, State) :-
    (   run_author_goal((Goal -> State = reading ; State = waiting), directive)
    ->  true
    ;   State = done
    ).
