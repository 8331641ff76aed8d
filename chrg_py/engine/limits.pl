:- module(chrg_limits,
          [ start_beating/0,
            limited/3,                  % +Budget, :Closure, -Value
            within_budget/2,            % +Budget, :Goal
            strictly/2                  % +Budget, :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- set_prolog_flag(optimise, true).

/** <module> Stopping a grammar: its budget, runaway rules, and Ctrl-C

The budget counts inferences, because timers stop working after a fork. Prolog's heartbeat
keeps it. While a grammar runs, the backtrackable variable `chrg_limit` is

    limit(Budget, Deadline, Watch)

Deadline is a count of inferences, or `unknown` until the first beat. Watch is `off`, or
stopping(Reason), or watch(Why, Tallies) while rules report their firings: when the stack
has grown deep, and for a moment after the deadline, to find the rule at fault. A tally is

    tally(File:Line, From-To, Firings, Nested, StackUsed)

A grammar is stopped by the exception chrg_stop(Reason), where Reason is budget(Place),
runaway(Place, From, To) or signal(Exception). Place is File:Line or `unknown`.
*/

:- meta_predicate limited(+, 1, -), within_budget(+, 0), strictly(+, 0).

beat_interval(200_000).
time_to_find_rule(100_000).
deep_stack(1_000_000).
most_tallies(64).
steps_for_each_nesting(2_000).
steps_for_each_second(100_000_000).
fewest_nestings(1_000).

%!  start_beating is det.
%
%   A new thread or engine inherits the value of the flag `heartbeat`, but not its effect.

start_beating :-
    current_prolog_flag(heartbeat, Interval),
    set_prolog_flag(heartbeat, Interval).

%!  limited(+Budget, :Closure, -Value) is nondet.
%
%   Call Closure, and stop it soon after Budget inferences. Counting starts at the first
%   beat, so that a short call pays for none.

limited(Budget, Closure, Value) :-
    keep_beating,
    Limit = limit(Budget, unknown, off),
    b_setval(chrg_limit, Limit),
    call(Closure, Value),
    b_setval(chrg_limit, none),
    ( Limit = limit(_, _, stopping(Reason)) -> throw(chrg_stop(Reason)) ; true ).

% The program around us may have set a heartbeat of its own, or none.
keep_beating :-
    current_prolog_flag(heartbeat, Interval),
    beat_interval(Longest),
    (   Interval > 0,
        Interval =< Longest
    ->  true
    ;   set_prolog_flag(heartbeat, Longest)
    ).

%!  within_budget(+Budget, :Goal) is nondet.
%
%   Allow each solution of Goal exactly Budget inferences.

within_budget(Budget, Goal) :-
    ( nb_current(chrg_limit, Outer) -> true ; Outer = none ),
    Limit = limit(Budget, unknown, off),
    keep_beating,
    renew(Limit),
    (   b_setval(chrg_limit, Limit),
        call(Goal),
        b_setval(chrg_limit, Outer),
        check_spent(Limit),
        ( true ; renew(Limit), fail )
    ;   check_spent(Limit),
        fail
    ).

renew(Limit) :-
    arg(1, Limit, Budget),
    statistics(inferences, Now),
    Deadline is Now + Budget,
    nb_setarg(2, Limit, Deadline),
    nb_setarg(3, Limit, off).

check_spent(limit(_, Deadline, Watch)) :-
    statistics(inferences, Now),
    (   Watch = stopping(Reason)
    ->  throw(chrg_stop(Reason))
    ;   Now > Deadline
    ->  throw(chrg_stop(budget(unknown)))
    ;   true
    ).

%!  strictly(+Budget, :Goal) is nondet.
%
%   As within_budget/2. This also stops a loop of bare last calls in code that the
%   translator has not seen, but makes Goal take half as long again.

strictly(Budget, Goal) :-
    beat_interval(Interval),
    Most is Budget + 4 * Interval,      % the heartbeat comes first, as it names the rule
    catch(call_with_inference_limit(within_budget(Budget, Goal), Most, Result),
          chrg_stop(signal(Exception)),
          stop(signal(Exception))),
    (   Result == inference_limit_exceeded
    ->  throw(chrg_stop(budget(unknown)))
    ;   true
    ).

% A wrapper comes before any clause of another program's, and does not hide it.
:- multifile prolog:heartbeat/0.

prolog:heartbeat :-
    fail.

:- initialization(wrap_predicate(prolog:heartbeat, chrg, Others, chrg_limits:beat(Others))).
:- public beat/1.

beat(Others) :-
    (   running(Limit)
    ->  catch(( let_python_see_signals, ignore(Others) ), Exception, interrupt(Limit, Exception)),
        check(Limit)
    ;   ignore(Others)
    ).

interrupt(Limit, Exception) :-
    (   Exception == inference_limit_exceeded
    ->  stop(budget(unknown))
    ;   stop_when_safe(Limit, signal(Exception))
    ).

running(Limit) :-
    nb_current(chrg_limit, Limit),
    Limit = limit(_, _, _).

let_python_see_signals :-
    (   nb_current(chrg_main_thread, 0)
    ->  true
    ;   janus:py_call('chrg_py.engine.bridge':check_signals(), _)
    ).

check(Limit) :-
    Limit = limit(_, Deadline, Watch),
    statistics(inferences, Now),
    (   Watch = stopping(Reason)
    ->  stop_when_safe(Limit, Reason)
    ;   Deadline == unknown
    ->  renew(Limit)
    ;   Watch = watch(overdue(Since), Tallies)
    ->  time_to_find_rule(Grace),
        (   Now > Since + Grace
        ->  culprit(Tallies, Place),
            stop_when_safe(Limit, budget(Place))
        ;   true
        )
    ;   Now > Deadline
    ->  watch(Limit, overdue(Now))
    ;   Watch == off,
        statistics(localused, Used),
        deep_stack(Deep),
        Used > Deep
    ->  statistics(cputime, Time),
        watch(Limit, deep(Time))
    ;   true
    ).

% Stopped half way, the autoloader would never find that predicate again.
stop_when_safe(Limit, Reason) :-
    (   prolog_current_frame(Frame),
        prolog_frame_attribute(Frame, parent_goal, system:'$undefined_procedure'(_, _, _, _))
    ->  nb_setarg(3, Limit, stopping(Reason))
    ;   stop(Reason)
    ).

% The signal strikes again as soon as anything that catches the exception tries to go on.
% It ends when the exception has left its limit behind, which is known by its deadline.
stop(Reason) :-
    ignore(running(limit(_, Deadline, _))),
    strike(Deadline, Reason),
    throw(chrg_stop(Reason)).

:- public strike/2.

strike(Deadline, Reason) :-
    (   running(limit(_, Deadline, _))
    ->  thread_self(Thread),
        sig_atomic(( thread_signal(Thread, strike(Deadline, Reason)), throw(chrg_stop(Reason)) ))
    ;   true
    ).

:- thread_local watching/0.

watch(Limit, Why) :-
    nb_setarg(3, Limit, watch(Why, [])),
    ( watching -> true ; assertz(watching) ).

%!  firing(+File, +Line, ?From, ?To) is det.
%
%   Called by each rule that could be part of a loop. From and To are `none` unless
%   it matches symbols alone.

:- public firing/4.

firing(File, Line, From, To) :-
    (   watching
    ->  count(File:Line, From-To)
    ;   true
    ).

count(Place, Span) :-
    (   running(Limit),
        Limit = limit(Budget, _, Watch),
        Watch = watch(Why, Tallies)
    ->  statistics(localused, Used),
        (   tally(Tallies, Place, Span, Tally)
        ->  add_firing(Tally, Used),
            check_nesting(Tally, Why, Budget)
        ;   most_tallies(Most),
            length(Tallies, Count),
            Count < Most
        ->  setarg(2, Watch, [tally(Place, Span, 1, 1, Used)|Tallies])
        ;   Why = deep(_)               % the rules are getting on through the input
        ->  nb_setarg(3, Limit, off)
        ;   true
        )
    ;   retractall(watching)
    ).

tally([Tally|Tallies], Place, Span, Found) :-
    (   Tally = tally(Place, Tallied, _, _, _),
        Tallied =@= Span
    ->  Found = Tally
    ;   tally(Tallies, Place, Span, Found)
    ).

add_firing(Tally, Used) :-
    Tally = tally(_, _, Firings0, Nested0, Before),
    Firings is Firings0 + 1,
    ( Used > Before -> Nested is Nested0 + 1 ; Nested = 1 ),
    nb_setarg(3, Tally, Firings),
    nb_setarg(4, Tally, Nested),
    nb_setarg(5, Tally, Used).

check_nesting(tally(Place, From-To, _, Nested, _), Why, Budget) :-
    (   integer(From),
        integer(To),
        fewest_nestings(Fewest),
        Nested > Fewest,
        ( steps_for_each_nesting(Steps), Nested * Steps > Budget ; takes_long(Why, Budget) )
    ->  stop(runaway(Place, From, To))
    ;   true
    ).

% CHR walks through each new attribute in one inference, however far a rule has let it grow.
takes_long(deep(Since), Budget) :-
    statistics(cputime, Now),
    steps_for_each_second(Steps),
    Now - Since > max(1, Budget / Steps).

% The rule that keeps firing in one place, or else the one whose Prolog goal is running.
culprit(Tallies, Place) :-
    sort(3, @>=, Tallies, [tally(Place, _, Firings, _, _)|_]),
    Firings > 10,
    !.
culprit(_, Place) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, parent_goal, catch(_, _, chrg_runtime:raised(Place, _, _))),
    !.
culprit(_, unknown).

% A grammar must not end the Python process that runs it.
:- initialization(wrap_predicate(system:halt(_), chrg, Halt, chrg_limits:guarded_halt(Halt))).
:- public guarded_halt/1.

guarded_halt(Halt) :-
    (   running(_)
    ->  throw(chrg_problem('It calls `halt`, which would end Python. Remove that call.'))
    ;   call(Halt)
    ).
