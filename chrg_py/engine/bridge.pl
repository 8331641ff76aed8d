:- module(chrg_bridge, []).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(chrg/runtime)).
:- autoload(library(chrg/explanations), [exception_text/2]).
:- autoload(build, [build/6, chr_text/3]).
:- autoload(queries, [solve/3, final_store/3]).

/** <module> The predicates that Python calls

Each has its result as its last argument. One that runs a grammar answers

    [ok, Value]   [failed]   [budget]   [memory]   [error, Text]
    [error, Text, File, Line]   [input, Text]   [python, Type, Value]

The budget counts inferences, because timers stop working after a fork. A heartbeat
keeps it, and lets Python see Ctrl-C. It strikes again if the grammar catches the
exception that was to stop it.
*/

:- set_prolog_flag(optimise, true).
:- set_prolog_flag(chrg_show_text, false).

:- public
    prepare_thread/2, version/1, load_compiled/4, run/5, run_query/4, take_firings/1,
    release_memory/1, within_budget/2, strictly/2, quietly/2.

:- dynamic main_thread/1.

%!  prepare_thread(+IsMain, -Done) is det.

prepare_thread(IsMain, true) :-
    thread_self(Thread),
    ( IsMain == 1 -> asserta(main_thread(Thread)) ; true ),
    nb_setval(chrg_deadline, none),
    nb_setval(chrg_signal, none),
    chr_runtime:chr_init,
    set_prolog_flag(heartbeat, 200_000).

%!  version(-Version) is det.

version([Version, Home]) :-
    current_prolog_flag(version, Version),
    current_prolog_flag(home, Home).

:- multifile prolog:heartbeat/0.

prolog:heartbeat :-
    nb_current(chrg_deadline, Deadline),
    Deadline \== none,
    !,
    nb_getval(chrg_signal, Pending),
    statistics(inferences, Now),
    (   Pending \== none
    ->  throw(Pending)
    ;   Now > Deadline
    ->  throw(chrg_budget)
    ;   thread_self(Thread),
        main_thread(Thread)
    ->  catch(py_call('chrg_py.engine.bridge':check_signals()), Signal, interrupt(Signal))
    ;   true
    ).
prolog:heartbeat.

% A grammar must not end the Python process that runs it.
:- initialization(wrap_predicate(system:halt(_), chrg, Halt, chrg_bridge:guarded_halt(Halt))).
:- public guarded_halt/1.

guarded_halt(Halt) :-
    (   nb_current(chrg_deadline, Deadline),
        Deadline \== none
    ->  throw(chrg_problem('It calls `halt`, which would end Python. Remove that call.'))
    ;   call(Halt)
    ).

interrupt(Signal) :-
    (   Signal = error(python_error(Type, Value), _)
    ->  nb_setval(chrg_signal, unwind(chrg_signal(Type, Value))),
        throw(unwind(chrg_signal(Type, Value)))
    ;   throw(Signal)
    ).

%!  within_budget(+Budget, :Goal) is semidet.
%
%   Run Goal once, or throw `chrg_budget` if it takes more than Budget inferences.

within_budget(Budget, Goal) :-
    statistics(inferences, Start),
    Deadline is Start + Budget,
    b_getval(chrg_deadline, Outer),
    (   catch(( b_setval(chrg_deadline, Deadline), Goal ), Exception, true)
    ->  b_setval(chrg_deadline, Outer)
    ;   Result = failed
    ),
    statistics(inferences, End),
    nb_getval(chrg_signal, Pending),
    (   Pending \== none
    ->  nb_setval(chrg_signal, none),
        throw(Pending)
    ;   End > Deadline
    ->  throw(chrg_budget)
    ;   nonvar(Exception)
    ->  throw(Exception)
    ;   Result \== failed
    ).

%!  strictly(+Budget, :Goal) is semidet.
%
%   Run Goal once, inside within_budget/2. This also stops a loop of bare last calls
%   in code that the translator has not seen, but makes Goal take half as long again.

strictly(Budget, Goal) :-
    call_with_inference_limit(Goal, Budget, Result),
    !,
    (   Result == inference_limit_exceeded
    ->  throw(chrg_budget)
    ;   true
    ).

%!  answer(:Goal, +Budget, ?Value, -Answer) is det.

answer(Goal, Budget, Value, Answer) :-
    (   catch(within_budget(Budget, Goal), Exception, true)
    ->  (   var(Exception)
        ->  Answer = [ok, Value]
        ;   exception_answer(Exception, Answer)
        )
    ;   Answer = [failed]
    ).

exception_answer(chrg_budget, [budget]) :-
    !,
    release_memory(_).
exception_answer(unwind(chrg_signal(Type, Value)), [python, Type, Value]) :-
    !.
exception_answer(unwind(Reason), _) :-
    !,
    throw(unwind(Reason)).
exception_answer(error(resource_error(_), _), [memory]) :-
    !,
    release_memory(_).
exception_answer(chrg_input(Text), [input, Text]) :-
    !.
exception_answer(error(Error, Context), [error, Text, File, Line]) :-
    subsumes_term(chrg_rule(_:_, _), Context),
    !,
    Context = chrg_rule(File:Line, Inner),
    exception_text(error(Error, Inner), Text).
exception_answer(Exception, [error, Text]) :-
    exception_text(Exception, Text).

%!  run(+Module, +Name, +Inputs, +Budget, -Answer) is det.
%
%   Call Name with Inputs and one more argument, for its Value. Anything that it
%   prints goes to standard error, as standard output is for the caller's results.

run(Module, Name, Inputs, Budget, Answer) :-
    prepare_stores(Module),
    with_last(Inputs, Value, Arguments),
    Goal =.. [Name|Arguments],
    current_output(Output),
    set_output(user_error),
    (   Module:'$chrg_flags'([])
    ->  answer(Module:Goal, Budget, Value, Answer)
    ;   with_flags(Module, answer(Module:Goal, Budget, Value, Answer))
    ),
    set_output(Output).

with_last([], Last, [Last]).
with_last([Input|Inputs], Last, [Input|Arguments]) :-
    with_last(Inputs, Last, Arguments).

% The grammar's flags hold while Goal runs, and touch no other grammar.
with_flags(Module, Goal) :-
    findall(Flag-Value, ( run_time_flag(Flag), current_prolog_flag(Flag, Value) ), Usual),
    Module:'$chrg_flags'(Own),
    setup_call_cleanup(set_flags(Own), once(Goal), set_flags(Usual)).

set_flags([]).
set_flags([Flag-Value|Flags]) :-
    set_prolog_flag(Flag, Value),
    set_flags(Flags).

% Each thread has its own stores. Backtracking empties them after a call.
prepare_stores(Module) :-
    (   nb_current(Module, ready)
    ->  true
    ;   Module:'$chr_initialization',
        nb_setval(Module, ready)
    ).

%!  run_query(+Module, +Query, +Budget, -Answer) is det.
%
%   Answer is [Printed|Rest], where Rest holds the store of queries.pl.

run_query(Module, Query, Budget, [Printed|Answer]) :-
    prepare_stores(Module),
    Solve = strictly(Budget, solve(Module, Query, Names)),
    with_output_to(string(Printed), with_flags(Module, answer(Solve, Budget, Names, Solved))),
    (   Solved = [ok, _]
    ->  answer(final_store(Module, Names, Store), 1 << 60, Store, Answer)
    ;   Answer = Solved
    ).

%!  release_memory(-Done) is det.

release_memory(true) :-
    garbage_collect,
    trim_stacks.

%!  take_firings(-Firings) is det.

take_firings(Firings) :-
    chrg_runtime:firings(Firings).

%!  run_build(+Sources, +Module, +File, +Tracing, +Budget, -Answer) is det.
%!  run_chr_text(+Sources, +Budget, -Answer) is det.
%
%   Budget is for each goal of the author's. The compiler itself has none.

:- public run_build/6, run_chr_text/3.

run_build(Sources, Module, File, Tracing, Budget, Answer) :-
    answer(build(Sources, Module, File, Tracing, Budget, Result), 1 << 60, Result, Answer).

run_chr_text(Sources, Budget, Answer) :-
    answer(chr_text(Sources, Budget, Result), 1 << 60, Result, Answer).

%!  load_compiled(+Module, +Bytes, +Budget, -Answer) is det.
%
%   Load a .qlf file, given as text with a character for each byte.
%   The value is that of quietly/2.

load_compiled(Module, Bytes, Budget, Answer) :-
    set_module(Module:base(system)),
    setup_call_cleanup(
        open_string(Bytes, Stream),
        answer(quietly(load_files(Module:Module, [stream(Stream), format(qlf)]), Result),
               Budget, Result, Answer),
        close(Stream)).

%!  quietly(:Goal, -Result) is semidet.
%
%   Result is [Printed, Errors]: the output of Goal, and the errors that it reported.

:- thread_local reported/1.

quietly(Goal, [Printed, Errors]) :-
    setup_call_cleanup(
        asserta(( user:thread_message_hook(Message, Kind, _) :-
                      chrg_bridge:note(Kind, Message) ), Hook),
        with_output_to(string(Printed), Goal),
        erase(Hook)),
    findall(Text, ( retract(reported(Message)), reported_text(Message, Text) ), Errors).

:- public note/2.

note(error, Message) :-
    assertz(reported(Message)).
note(warning, _).

reported_text(Message, Text) :-
    (   Message = initialization_error(_, Exception, _)
    ->  exception_text(Exception, Text)
    ;   exception_text(Message, Text)
    ).
