:- module(chrg_bridge, []).
:- set_module(base(system)).
:- janus:py_call('chrg_py.engine.bridge':library_folder, Folder),
   asserta(user:file_search_path(library, Folder)).
% The list predicates would autoload this, and another thread could then find half of it.
:- use_module(library(error), []).
:- use_module(limits).
:- use_module(loading).
:- autoload(library(chrg/exception_messages), [exception_text/2]).
:- autoload(build, [build/6, chr_text/3]).
:- autoload(queries, [query/4, open_search/5, next_solution/2, close_search/2, flat_term/2]).
% `chrg find --trace` calls these two from library(segment/phrase_search).
:- autoload(queries, [described_derivations/2]).
:- autoload(tracing, [restart_firings/0]).

/** <module> The predicates that Python calls

Python calls predicates of this module through janus, each with its result as the last argument.
Some are defined here, and the others are imported from loading.pl and queries.pl.

An exception must not cross into Python as a Prolog term. So a predicate that runs a grammar
gives an *answer*, which is one of these lists:

  - [ok, Value]: the goal succeeded
  - [failed]: it failed
  - [budget] or [budget, File, Line]: it used up its budget of inferences (limits.pl), in the
    rule at that line if that is known
  - [runaway, File, Line, From, To]: a rule kept firing over the span From-To
  - [memory]: it ran out of memory or another resource
  - [input, Text]: the caller's query or input is at fault
  - [python, Type, Value]: Python raised an exception, such as KeyboardInterrupt
  - [error, Text] or [error, Text, File, Line]: any other exception
*/

:- set_prolog_flag(optimise, true).
:- set_prolog_flag(chrg_show_text, false).

:- public
    prepare_thread/2, version/1, run/5, run_for_terms/5, answer/3, load_compiled/5,
    run_build/6, run_chr_text/3.

%!  prepare_thread(+IsMain, -Done) is det.
%
%   Set up the Prolog engine of a new thread. IsMain is 1 for Python's main thread, the only one
%   that handles signals, and otherwise 0.

prepare_thread(IsMain, true) :-
    nb_setval(chrg_main_thread, IsMain),
    start_heartbeat.

%!  version(-Version) is det.
%
%   Version is [Number, Home]: the version number of SWI-Prolog, and its home folder.

version([Version, Home]) :-
    current_prolog_flag(version, Version),
    current_prolog_flag(home, Home).

%!  run(+Module, +Name, +Inputs, +Budget, -Answer) is det.
%
%   Call the predicate Name of the grammar in Module, with Inputs and one more argument, which
%   becomes the Value of the answer. Anything that it prints goes to standard error, because
%   standard output is for the caller's results. This is a hot path: segmenting a short text may
%   take one such call and little else.

run(Module, Name, Inputs, Budget, Answer) :-
    prepare_stores(Module, Flags),
    Closure =.. [Name|Inputs],
    Goal = limited(Budget, Module:Closure, Value),
    current_output(Output),
    set_output(user_error),
    (   Flags == []
    ->  answer(Goal, Value, Answer)
    ;   with_flags(Flags, answer(Goal, Value, Answer))
    ),
    !,
    set_output(Output).

%!  run_for_terms(+Module, +Name, +Inputs, +Budget, -Answer) is det.
%
%   As run/5, with the Value in the flat form that terms.py describes.

run_for_terms(Module, Name, Inputs, Budget, Answer) :-
    run(Module, Name, Inputs, Budget, Raw),
    (   Raw = [ok, Value]
    ->  once(answer(flat_term(Value, Flat), Flat, Answer))
    ;   Answer = Raw
    ).

%!  answer(:Goal, ?Value, -Answer) is multi.
%
%   Answer is [ok, Value] for each solution of Goal, or says that it failed or what it raised.

:- meta_predicate answer(0, ?, -).

answer(Goal, Value, Answer) :-
    (   catch(Goal, Exception, true)
    *-> (   var(Exception)
        ->  Answer = [ok, Value]
        ;   exception_answer(Exception, Answer)
        )
    ;   Answer = [failed]
    ).

exception_answer(chrg_stop(Reason), Answer) :-
    !,
    release_memory(_),
    stop_answer(Reason, Answer).
exception_answer(unwind(Reason), _) :-
    !,
    throw(unwind(Reason)).
exception_answer(error(resource_error(_), _), [memory]) :-
    !,
    release_memory(_).
exception_answer(error(python_error(Type, _), _), [python, Type, none]) :-
    Type == 'KeyboardInterrupt',
    !.
exception_answer(chrg_input(Text), [input, Text]) :-
    !.
exception_answer(error(Error, Context), [error, Text, File, Line]) :-
    subsumes_term(chrg_rule(_:_, _), Context),
    !,
    Context = chrg_rule(File:Line, Inner),
    exception_text(error(Error, Inner), Text).
exception_answer(Exception, [error, Text]) :-
    exception_text(Exception, Text).

stop_answer(budget(unknown), [budget]).
stop_answer(budget(File:Line), [budget, File, Line]).
stop_answer(runaway(File:Line, From, To), [runaway, File, Line, From, To]).
stop_answer(signal(Exception), Answer) :-
    (   Exception = error(python_error(Type, Value), _)
    ->  Answer = [python, Type, Value]
    ;   exception_answer(Exception, Answer)
    ).

%!  load_compiled(+Module, +Lifetime, +Bytes, +Budget, -Answer) is det.
%!  run_build(+Sources, +Module, +File, +Tracing, +Budget, -Answer) is det.
%!  run_chr_text(+Sources, +Budget, -Answer) is det.
%
%   Answer for load_code/5 of loading.pl, and for build/6 and chr_text/3 of build.pl. Budget
%   limits the loading, and each goal of the grammar's author that runs at compile time. The
%   compiler itself has no limit.

load_compiled(Module, Lifetime, Bytes, Budget, Answer) :-
    once(answer(load_code(Module, Lifetime, Bytes, Budget, Report), Report, Answer)).

run_build(Sources, Module, File, Tracing, Budget, Answer) :-
    answer_without_budget(build(Sources, Module, File, Tracing, Budget, Result), Result, Answer).

run_chr_text(Sources, Budget, Answer) :-
    answer_without_budget(chr_text(Sources, Budget, Result), Result, Answer).

% Goal still runs under a budget, too large ever to run out, so that Ctrl-C can stop it.
answer_without_budget(Goal, Value, Answer) :-
    Budget is 1 << 60,
    once(answer(within_budget(Budget, Goal), Value, Answer)).
