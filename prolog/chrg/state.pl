:- module(chrg_state,
          [ with_state/1,               % :Goal
            remember/1,                 % +Fact
            recall/1,                   % ?Fact
            forget/1,                   % +Fact
            scratch_module/1,           % -Module
            call_in_grammar/1           % +Goal
          ]).
:- use_module(library(modules), [in_temporary_module/3]).

/** <module> What one compilation knows

Each compilation has two temporary modules, so compilations may nest or run in
several threads, and one that is refused leaves nothing behind. One holds the
translator's facts. The other, the scratch module, holds the grammar's Prolog
clauses, for the sake of `where` goals, directives and hooks.
*/

:- meta_predicate with_state(0).

%!  with_state(:Goal) is semidet.
%
%   Run Goal once, as a compilation that knows nothing yet.

with_state(Goal) :-
    in_temporary_module(Facts, set_module(Facts:base(system)),
                        chrg_state:with_facts(Facts, Goal)).

with_facts(Facts, Goal) :-
    in_temporary_module(Scratch, true, chrg_state:with_modules(Facts, Scratch, Goal)).

with_modules(Facts, Scratch, Goal) :-
    (   nb_current(chrg_state, Outer)
    ->  true
    ;   Outer = []
    ),
    b_setval(chrg_state, state(Facts, Scratch)),
    once(Goal),
    b_setval(chrg_state, Outer).

%!  remember(+Fact) is det.
%!  recall(?Fact) is nondet.
%!  forget(+Fact) is det.
%
%   Add, look up and remove facts of the running compilation.

remember(Fact) :-
    b_getval(chrg_state, state(Facts, _)),
    assertz(Facts:Fact).

recall(Fact) :-
    b_getval(chrg_state, state(Facts, _)),
    functor(Fact, Name, Arity),
    current_predicate(Facts:Name/Arity),
    call(Facts:Fact).

forget(Fact) :-
    b_getval(chrg_state, state(Facts, _)),
    retractall(Facts:Fact).

%!  scratch_module(-Module) is det.

scratch_module(Module) :-
    b_getval(chrg_state, state(_, Module)).

%!  call_in_grammar(+Goal) is semidet.
%
%   Run a goal of the grammar's author once, in the scratch module, inside the
%   wrapper that the compilation was given to limit such goals.

call_in_grammar(Goal) :-
    scratch_module(Module),
    (   recall(goal_wrapper(Wrapper))
    ->  once(call(Wrapper, Module:Goal))
    ;   once(Module:Goal)
    ).
