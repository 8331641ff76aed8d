:- module(chrg_bridge, []).
:- use_module(library(chrg/runtime)).
:- autoload(library(chrg/explanations), [exception_text/2]).
:- autoload(build, [build/6, chr_text/3]).
:- autoload(queries, [solve/3]).

/** <module> The predicates that Python calls

Each has its result as its last argument. One that runs a grammar answers

    [ok, Value]   [failed]   [budget]   [memory]   [error, Text]
    [input, Text]   [python, Exception]

A heartbeat keeps the budget, and lets Python see Ctrl-C. Unlike a timer it works
after a fork, and unlike call_with_inference_limit/3 it strikes again if the grammar
catches the exception.
*/

:- set_prolog_flag(optimise, true).
:- set_prolog_flag(chrg_show_text, false).

:- public
    prepare_thread/2, version/1, load_compiled/4, run/5, run_query/4, take_firings/1,
    within_budget/2, quietly/2.

%!  prepare_thread(+IsMain, -Done) is det.

prepare_thread(IsMain, true) :-
    nb_setval(chrg_main_thread, IsMain),
    nb_setval(chrg_deadline, none),
    nb_setval(chrg_stopped, none),
    chr_runtime:chr_init,
    set_prolog_flag(heartbeat, 10_000).

%!  version(-Version) is det.

version([Version, Home]) :-
    current_prolog_flag(version, Version),
    current_prolog_flag(home, Home).

:- multifile prolog:heartbeat/0.

prolog:heartbeat :-
    nb_current(chrg_deadline, Deadline),
    Deadline \== none,
    !,
    nb_getval(chrg_stopped, Stopped),
    statistics(inferences, Now),
    (   Stopped \== none
    ->  throw(Stopped)
    ;   Now > Deadline
    ->  stop(chrg_budget)
    ;   nb_getval(chrg_main_thread, 1)
    ->  catch(py_call('chrg_py.engine.bridge':check_signals()), Signal,
              stop(unwind(chrg_signal(Signal))))
    ;   true
    ).
prolog:heartbeat.

stop(Exception) :-
    nb_setval(chrg_stopped, Exception),
    throw(Exception).

%!  within_budget(+Budget, :Goal) is semidet.
%
%   Run Goal once. It is stopped by an exception soon after Budget inferences.

within_budget(Budget, Goal) :-
    statistics(inferences, Now),
    Deadline is Now + Budget,
    b_getval(chrg_deadline, Outer),
    (   catch(( b_setval(chrg_deadline, Deadline), Goal ), Exception, true)
    ->  b_setval(chrg_deadline, Outer),
        Succeeded = true
    ;   Succeeded = false
    ),
    nb_getval(chrg_stopped, Stopped),
    (   Stopped \== none
    ->  nb_setval(chrg_stopped, none),
        throw(Stopped)
    ;   nonvar(Exception)
    ->  throw(Exception)
    ;   Succeeded == true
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
    !.
exception_answer(unwind(chrg_signal(Signal)), Answer) :-
    !,
    (   Signal = error(python_error(_, Exception), _)
    ->  Answer = [python, Exception]
    ;   throw(Signal)
    ).
exception_answer(error(resource_error(_), _), [memory]) :-
    !.
exception_answer(chrg_input(Text), [input, Text]) :-
    !.
exception_answer(Exception, [error, Text]) :-
    exception_text(Exception, Text).

%!  run(+Module, +Name, +Inputs, +Budget, -Answer) is det.
%
%   Call Name with Inputs and one more argument, for its Value.

run(Module, Name, Inputs, Budget, Answer) :-
    prepare_stores(Module),
    with_output(Inputs, Value, Arguments),
    Goal =.. [Name|Arguments],
    answer(Module:Goal, Budget, Value, Answer).

with_output([], Output, [Output]).
with_output([Input|Inputs], Output, [Input|Arguments]) :-
    with_output(Inputs, Output, Arguments).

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
    with_output_to(string(Printed),
                   answer(solve(Module, Query, Store), Budget, Store, Answer)).

%!  take_firings(-Firings) is det.

take_firings(Firings) :-
    chrg_runtime:firings(Firings).

%!  run_build(+Sources, +Module, +File, +Tracing, +Budget, -Answer) is det.
%!  run_chr_text(+Sources, +Budget, -Answer) is det.
%
%   Budget is for each goal of the author's. The compiler itself has none.

:- public run_build/6, run_chr_text/3.

run_build(Sources, Module, File, Tracing, Budget, Answer) :-
    answer(build(Sources, Module, File, Tracing, Budget, Result), 1 << 62, Result, Answer).

run_chr_text(Sources, Budget, Answer) :-
    answer(chr_text(Sources, Budget, Result), 1 << 62, Result, Answer).

%!  load_compiled(+Module, +Bytes, +Budget, -Answer) is det.
%
%   Load the contents of a .qlf file. The value is that of quietly/2.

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
