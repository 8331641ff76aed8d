:- module(chrg_directives,
          [ directive/3,                % +Directive, +Reading, :ReadSource
            conditional/2               % +Directive, !Conditions
          ]).
:- reexport(files, [loads_notation/1]).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(files).
:- use_module(directive_effects).
:- use_module(user_prefix).
:- use_module(runtime, [run_time_flag/1]).

/** <module> The directives of a grammar

Those that load files are in files.pl, and those that run the author's goals in directive_effects.pl.
*/

:- meta_predicate directive(+, +, 2).

%!  directive(+Directive, +Reading, :ReadSource) is det.
%
%   Reading is reading(Folder, Open), where Open names the sources being read.
%   A file to include is handed to call(ReadSource, Open, Source).

directive(Directive, _, _) :-
    \+ callable(Directive),
    !,
    problem(not_a_goal(Directive)).
directive((First, Second), Reading, Read) :-
    ( needs_own_handling(First) ; needs_own_handling(Second) ),
    !,
    directive(First, Reading, Read),
    directive(Second, Reading, Read).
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
directive(Directive, Reading, Read) :-
    loading(Directive, Files, How),
    !,
    (   is_list(Files)
    ->  forall(member(File, Files), load(File, How, Reading, Read))
    ;   load(Files, How, Reading, Read)
    ).
directive(Directive, _, _) :-
    ( Directive = initialization(_) ; Directive = initialization(_, _) ),
    !,
    scratch_module(Module),
    resolve_user_goals(Module, Directive, Own),
    remember(after_loading((:- Own))).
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
    current_prolog_flag(Flag, Usual),
    (   run_author_goal(( set_prolog_flag(Flag, Value), set_prolog_flag(Flag, Usual) ), directive)
    ->  forget(run_flag(Flag, _)),
        remember(run_flag(Flag, Value))
    ;   true
    ).
directive(Directive, _, _) :-
    scratch_module(Module),
    resolve_user_goals(Module, Directive, Own),
    run_directive(Own).

% A part of a conjunction that needs other handling than the goals beside it.
needs_own_handling(Directive) :-
    nonvar(Directive),
    (   Directive = (First, Second)
    ->  ( needs_own_handling(First) ; needs_own_handling(Second) )
    ;   loading(Directive, _, _)
    ;   ground(Directive),
        has_untracked_effects(Directive)
    ).

%!  conditional(+Directive, !Conditions) is semidet.
%
%   Carry out if/1, elif/1, else or endif. The argument of Conditions is a stack
%   of State-Origin, where State is `reading`, `waiting` or `done`.

conditional(Directive, Conditions) :-
    memberchk(Directive, [if(_), elif(_), else, endif]),
    arg(1, Conditions, Open0),
    (   next_conditions(Directive, Open0, Open)
    ->  nb_setarg(1, Conditions, Open)
    ;   functor(Directive, Name, _),
        problem(unmatched(Name, if))
    ).

next_conditions(if(Goal), Open, [State-Origin|Open]) :-
    current_origin(Origin),
    (   Open = [Outer-_|_],
        Outer \== reading
    ->  State = done
    ;   branch_state(Goal, State)
    ).
next_conditions(elif(Goal), [State0-Origin|Open], [State-Origin|Open]) :-
    (   State0 == waiting
    ->  branch_state(Goal, State)
    ;   State = done
    ).
next_conditions(else, Open0, Open) :-
    next_conditions(elif(true), Open0, Open).
next_conditions(endif, [_|Open], Open).

branch_state(Goal, State) :-
    (   run_author_goal((Goal -> State = reading ; State = waiting), directive)
    ->  true
    ;   State = done
    ).
