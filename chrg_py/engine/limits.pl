:- module(chrg_limits,
          [ start_heartbeat/0,
            limited/3,                  % +Budget, :Closure, -Value
            within_budget/2,            % +Budget, :Goal
            within_budget_strictly/2    % +Budget, :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- set_prolog_flag(optimise, true).

/** <module> Stopping a grammar: its budget, runaway rules, and Ctrl-C

A running grammar has a *budget* of inferences. It is not a time limit, because Prolog's timers
stop working after a fork. The budget is checked from Prolog's *heartbeat*, a hook that is
called every so many inferences, which also lets Python handle its signals.

A *runaway* is a rule that keeps firing over the same span, each firing nested in the one
before. It is stopped before it uses up the budget or the memory. To find one, or to name the
rule that is using up the budget, rules report their firings to firing/4. These are only counted
while the grammar is being *watched*: once the stack has grown deep, and for a short time after
the budget has run out.

While a grammar runs, the backtrackable global variable `chrg_limit` is

    limit(Budget, Deadline, Watch)

Deadline is the count of inferences at which the budget runs out, or `unknown` until the first
heartbeat. Watch is one of:

  - `off`
  - watch(Why, Tallies), where Why is deep(CpuTime) or overdue(Inferences), with the time or the
    count at which the watch began
  - stopping(Reason), if the grammar is to be stopped as soon as that is safe

There is a tally for each rule and span:

    tally(File:Line, From-To, Firings, Nested, StackUsed)

Nested counts the latest firings in a row that each found more stack in use than the one before,
and StackUsed is what the last one found.

A grammar is stopped by the exception chrg_stop(Reason), where Reason is budget(Location),
runaway(Location, From, To) or signal(Exception). Location is File:Line or `unknown`.
*/

:- meta_predicate limited(+, 1, -), within_budget(+, 0), within_budget_strictly(+, 0).

% These values are tuning choices.
beat_interval(200_000).                 % the most inferences between two heartbeats
inferences_to_find_rule(100_000).       % how long to watch after the budget has run out
deep_stack_bytes(1_000_000).            % watch when more of the local stack is in use
most_tallies(64).                       % with more rules and spans, a parse is making progress
fewest_nestings(1_000).                 % a rule that is nested no deeper is not a runaway
inferences_per_nesting(2_000).          % converts a budget to the depth allowed beyond that
inferences_per_second(100_000_000).     % converts a budget to the time allowed beyond that

%!  start_heartbeat is det.
%
%   Start the heartbeat in a new thread or engine, which inherits the value of the flag
%   `heartbeat` but not its effect.

start_heartbeat :-
    current_prolog_flag(heartbeat, Interval),
    set_prolog_flag(heartbeat, Interval).

%!  limited(+Budget, :Closure, -Value) is nondet.
%
%   Run call(Closure, Value), and stop it soon after Budget inferences. Counting starts at the
%   first heartbeat, so that a short call pays nothing for it.

limited(Budget, Closure, Value) :-
    ensure_heartbeat,
    Limit = limit(Budget, unknown, off),
    b_setval(chrg_limit, Limit),
    call(Closure, Value),
    b_setval(chrg_limit, none),
    ( Limit = limit(_, _, stopping(Reason)) -> throw(chrg_stop(Reason)) ; true ).

% The program that hosts us may have set a slower heartbeat, or none.
ensure_heartbeat :-
    current_prolog_flag(heartbeat, Interval),
    beat_interval(Longest),
    (   Interval > 0,
        Interval =< Longest
    ->  true
    ;   set_prolog_flag(heartbeat, Longest)
    ).

%!  within_budget(+Budget, :Goal) is nondet.
%
%   Allow Goal Budget inferences for each solution. Unlike limited/3, this counts from the
%   start, and checks the count again when Goal succeeds or fails.

within_budget(Budget, Goal) :-
    ( nb_current(chrg_limit, Outer) -> true ; Outer = none ),
    Limit = limit(Budget, unknown, off),
    ensure_heartbeat,
    restart_count(Limit),
    (   b_setval(chrg_limit, Limit),
        call(Goal),
        b_setval(chrg_limit, Outer),
        check_spent(Limit),
        ( true ; restart_count(Limit), fail )
    ;   check_spent(Limit),
        fail
    ).

restart_count(Limit) :-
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

%!  within_budget_strictly(+Budget, :Goal) is nondet.
%
%   As within_budget/2, but also under Prolog's own inference limit. That stops a loop of last
%   calls alone, which the heartbeat misses in code that the translator has not instrumented. It
%   makes Goal take about half as long again.

within_budget_strictly(Budget, Goal) :-
    beat_interval(Interval),
    Most is Budget + 4 * Interval,      % let the heartbeat stop it first, as that names the rule
    catch(call_with_inference_limit(within_budget(Budget, Goal), Most, Result),
          chrg_stop(signal(Exception)),
          stop(signal(Exception))),
    (   Result == inference_limit_exceeded
    ->  throw(chrg_stop(budget(unknown)))
    ;   true
    ).

% The hook is wrapped, so that beat/1 runs first and can still call the clauses that another
% program has for it. This clause only makes sure that there is a predicate to wrap.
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

%!  check(+Limit) is det.
%
%   At each heartbeat: stop the grammar, start the count, start watching, or do nothing.

check(Limit) :-
    Limit = limit(_, Deadline, Watch),
    statistics(inferences, Now),
    (   Watch = stopping(Reason)
    ->  stop_when_safe(Limit, Reason)
    ;   Deadline == unknown
    ->  restart_count(Limit)
    ;   Watch = watch(overdue(Since), Tallies)
    ->  inferences_to_find_rule(Grace),
        (   Now > Since + Grace
        ->  rule_at_fault(Tallies, Location),
            stop_when_safe(Limit, budget(Location))
        ;   true
        )
    ;   Now > Deadline
    ->  start_watching(Limit, overdue(Now))
    ;   Watch == off,
        statistics(localused, Used),
        deep_stack_bytes(Deep),
        Used > Deep
    ->  statistics(cputime, Time),
        start_watching(Limit, deep(Time))
    ;   true
    ).

% Do not stop inside the autoloader: if that is interrupted, it never finds the predicate again.
% The next heartbeat, or the end of the call, stops the grammar instead.
stop_when_safe(Limit, Reason) :-
    (   prolog_current_frame(Frame),
        prolog_frame_attribute(Frame, parent_goal, system:'$undefined_procedure'(_, _, _, _))
    ->  nb_setarg(3, Limit, stopping(Reason))
    ;   stop(Reason)
    ).

%!  stop(+Reason)
%
%   Throw chrg_stop(Reason), such that a catch-all in the grammar cannot swallow it. The thread
%   also sends itself a signal, which throws again as soon as execution continues. That repeats
%   until the exception has left the call that is limited, which is recognised by its deadline.

stop(Reason) :-
    ignore(running(limit(_, Deadline, _))),
    rethrow_until_outside(Deadline, Reason),
    throw(chrg_stop(Reason)).

:- public rethrow_until_outside/2.

rethrow_until_outside(Deadline, Reason) :-
    (   running(limit(_, Deadline, _))
    ->  thread_self(Thread),
        sig_atomic(( thread_signal(Thread, rethrow_until_outside(Deadline, Reason)),
                     throw(chrg_stop(Reason))
                   ))
    ;   true
    ).

:- thread_local watching/0.

start_watching(Limit, Why) :-
    nb_setarg(3, Limit, watch(Why, [])),
    ( watching -> true ; assertz(watching) ).

%!  firing(+File, +Line, ?From, ?To) is det.
%
%   Called as it fires by each rule that could be part of a loop (instrumentation.pl of
%   library(chrg)). From and To are its span, or `none` if it matches a plain constraint.

:- public firing/4.

firing(File, Line, From, To) :-
    (   watching
    ->  count_firing(File:Line, From-To)
    ;   true
    ).

count_firing(Location, Span) :-
    (   running(Limit),
        Limit = limit(Budget, _, Watch),
        Watch = watch(Why, Tallies)
    ->  statistics(localused, Used),
        (   tally(Tallies, Location, Span, Tally)
        ->  add_firing(Tally, Used),
            check_nesting(Tally, Why, Budget)
        ;   most_tallies(Most),
            length(Tallies, Count),
            Count < Most
        ->  setarg(2, Watch, [tally(Location, Span, 1, 1, Used)|Tallies])
        ;   Why = deep(_)               % so many spans mean progress through the input
        ->  nb_setarg(3, Limit, off)
        ;   true
        )
    ;   retractall(watching)
    ).

tally([Tally|Tallies], Location, Span, Found) :-
    (   Tally = tally(Location, Tallied, _, _, _),
        Tallied =@= Span
    ->  Found = Tally
    ;   tally(Tallies, Location, Span, Found)
    ).

add_firing(Tally, Used) :-
    Tally = tally(_, _, Firings0, Nested0, Before),
    Firings is Firings0 + 1,
    ( Used > Before -> Nested is Nested0 + 1 ; Nested = 1 ),
    nb_setarg(3, Tally, Firings),
    nb_setarg(4, Tally, Nested),
    nb_setarg(5, Tally, Used).

% Stop a rule that is nested more deeply, or has been nesting for longer, than Budget allows.
check_nesting(tally(Location, From-To, _, Nested, _), Why, Budget) :-
    (   integer(From),
        integer(To),
        fewest_nestings(Fewest),
        Nested > Fewest,
        (   inferences_per_nesting(Inferences),
            Nested * Inferences > Budget
        ;   takes_long(Why, Budget)
        )
    ->  stop(runaway(Location, From, To))
    ;   true
    ).

% Inferences alone can understate the work: CHR walks through each new attribute in a single
% inference, however large a runaway rule has made it. At least one second is always allowed.
takes_long(deep(Since), Budget) :-
    statistics(cputime, Now),
    inferences_per_second(Inferences),
    Now - Since > max(1, Budget / Inferences).

%!  rule_at_fault(+Tallies, -Location) is det.
%
%   The rule that fired most often over one span, if that was more than ten times. Otherwise the
%   rule whose Prolog goal is running, or `unknown`.

rule_at_fault(Tallies, Location) :-
    sort(3, @>=, Tallies, [tally(Location, _, Firings, _, _)|_]),
    Firings > 10,
    !.
rule_at_fault(_, Location) :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, parent_goal, catch(_, _, chrg_runtime:raised(Location, _, _))),
    !.
rule_at_fault(_, unknown).

% A grammar must not end the Python process that runs it.
:- initialization(wrap_predicate(system:halt(_), chrg, Halt, chrg_limits:guarded_halt(Halt))).
:- public guarded_halt/1.

guarded_halt(Halt) :-
    (   running(_)
    ->  throw(chrg_problem('It calls `halt`, which would end Python. Remove that call.'))
    ;   call(Halt)
    ).
