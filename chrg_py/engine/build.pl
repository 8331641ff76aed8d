:- module(chrg_build,
          [ build/6,                    % +Sources, +Module, +File, +Tracing, +Budget, -Result
            chr_text/3                  % +Sources, +Budget, -Result
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(chrg/compiler)).
:- use_module(library(chrg/load_time), [forget_recorded_effects/0]).
:- use_module(limits).
:- use_module(loading).

/** <module> Compiling a grammar for Python

This module calls the translator of library(chrg), loads the result into a module, and saves it
as a .qlf file (Prolog's compiled form) for Python to cache.

Each of Sources is a list [Name, Text]. Python finds the files that they name. It identifies a
folder as [Source, Path], where Path is relative to the folder of source number Source, so that
a compiled grammar does not depend on where its files are.

A grammar with errors gives the result [refused, Problems], where each problem is a list [File,
Line, Written, Message].
*/

% The stack limit while compiling, in bytes: 4 GiB.
compile_stack_limit(4 << 30).

% The inferences that loading may take for each term, beyond the budget. The value is arbitrary.
loading_inferences_per_term(1000).

%!  build(+Sources, +Module, +File, +Tracing, +Budget, -Result) is det.
%
%   Compile the grammar and load it into Module. Unless File is `none`, a stub is written to
%   File, and the grammar is saved as the .qlf file beside it. Tracing is 1 if the rules are to
%   report to tracing.pl.
%
%   Result is [compiled, Files, Lifetime|Report]. Files lists the other files that were read, as
%   file_entry/2 gives them. loading.pl describes Lifetime and Report.

build(Sources, Module, File, Tracing, Budget, Result) :-
    options(Budget, Common),
    (   Tracing == 1
    ->  Options = [tracer(chrg_tracing), watcher(chrg_limits)|Common]
    ;   Options = [watcher(chrg_limits)|Common]
    ),
    sources(Sources, Terms),
    with_larger_stacks(( silently(compile_grammar(Terms, Module, Options, Outcome)),
                         load_outcome(Outcome, Module, File, Budget, Result)
                       )).

%!  chr_text(+Sources, +Budget, -Result) is det.
%
%   Result is [compiled, Text], with the grammar as the text of a CHR program.

chr_text(Sources, Budget, Result) :-
    options(Budget, Options),
    sources(Sources, Terms),
    with_larger_stacks(silently(grammar_chr_text(Terms, Options, Outcome))),
    (   Outcome = compiled(Text, _)
    ->  Result = [compiled, Text]
    ;   refusal(Outcome, Result)
    ).

sources(Sources, Terms) :-
    % Prolog remembers the current folder, and does not see Python change it.
    catch(( janus:py_call(os:getcwd(), Current), working_directory(_, Current) ),
          error(_, _), true),
    foldl(source, Sources, Terms, 0, _).

source([Name, Text], source(Name, [Number, ''], Text), Number, Next) :-
    Next is Number + 1.

options(Budget, [ goal_wrapper(chrg_build:call_author_goal(Budget)),
                  file_finder(chrg_build:find_file)
                ]).

:- public call_author_goal/2, find_file/3.

call_author_goal(Budget, Goal) :-
    catch(within_budget_strictly(Budget, Goal), chrg_stop(budget(_)),
          ( format(string(Message),
                   'This was stopped after ~D steps. Look for a loop, or raise the budget.',
                   [Budget]),
            throw(chrg_problem(Message))
          )).

find_file(File, Folder, Found) :-
    format(atom(Name), '~w', [File]),
    janus:py_call('chrg_py.engine.grammar_modules':find_file(Name, Folder), Answer),
    found(Answer, Found).

found([file, Name, Text, Folder, SourceAndPath], file(Name, Text, Folder, Loadable)) :-
    Loadable =.. [chrg_file|SourceAndPath].
found([missing, Folder], missing(Folder)).
found([error, Message], _) :-
    throw(chrg_problem(Message)).

% Discard what Goal prints and the errors that it reports. Any that matter are also in the
% translator's outcome.
silently(Goal) :-
    quietly(Goal, _).

% A dictionary's rules need more memory while they compile than a parse is allowed. Afterwards,
% drop any effects of directives that were recorded and not replayed.
with_larger_stacks(Goal) :-
    current_prolog_flag(stack_limit, Usual),
    compile_stack_limit(Limit),
    Larger is max(Usual, Limit),
    setup_call_cleanup(set_prolog_flag(stack_limit, Larger),
                       once(Goal),
                       ( forget_recorded_effects,
                         catch(set_prolog_flag(stack_limit, Usual), error(_, _), true)
                       )).

refusal(refused(Problems), [refused, Lists]) :-
    findall(List, ( member(Problem, Problems), Problem =.. [_|List] ), Lists).

load_outcome(refused(Problems), _, _, _, Result) :-
    refusal(refused(Problems), Result).
load_outcome(compiled(All, Read), Module, File, Budget, [compiled, Files, Lifetime|Report]) :-
    maplist(file_entry, Read, Files),
    partition(registers_with_chr, All, Registration, Own),
    (   member(Term, Own),
        outlives_module(Term)
    ->  Lifetime = permanent,
        exclude(subsumes_term(chr:_), Registration, ForOtherThreads),
        append(ForOtherThreads, Own, Terms)
    ;   Lifetime = temporary,
        Terms = Own
    ),
    b_setval(chrg_compiled, Terms),
    leave_arithmetic_to_run_time,
    length(Terms, Count),
    loading_inferences_per_term(PerTerm),
    Allowed is Budget + PerTerm * Count,
    load_grammar(Module, Lifetime, load_stub(Module, File), Allowed, Report).

% library(listing) loads library(arithmetic), which from then on rejects a bad arithmetic
% expression while any module loads, and without naming its line. A grammar must behave the same
% whatever was loaded before it, so that check is suppressed while a grammar loads.
leave_arithmetic_to_run_time :-
    (   current_predicate(arithmetic:math_goal_expansion/2)
    ->  wrap_predicate(arithmetic:math_goal_expansion(_, _), chrg, Expand,
                       (   nb_current(chrg_compiled, [_|_])
                       ->  catch(Expand, error(type_error(_, _), _), fail)
                       ;   Expand
                       ))
    ;   true
    ).

% Entry is [File], or [File, Source, Path] if it belongs to the module that Python found as Path
% from source number Source.
file_entry(File, Entry) :-
    (   File = loaded_by(chrg_file(Source, Path), Loaded)
    ->  Entry = [Loaded, Source, Path]
    ;   File = loaded_by(_, Loaded)
    ->  Entry = [Loaded]
    ;   Entry = [File]
    ).

% CHR registers a program by these clauses in other modules, which would keep the grammar's
% module from being destroyed. prepare_stores/2 of loading.pl does their work instead.
registers_with_chr(Term) :-
    (   subsumes_term(chr:'$chr_module'(_), Term)
    ;   subsumes_term((user:exception(_, _, _) :- '$chr_prolog_global_variable'(_), _), Term)
    ),
    !.

%!  outlives_module(+Term) is nondet.
%
%   Term could leave a reference to the grammar's module in another module, a table or another
%   thread. Such a module is never destroyed.

outlives_module(_:_).
outlives_module((_:_ :- _)).
outlives_module((_:_ => _)).
outlives_module((:- table(_))).
outlives_module(Term) :-
    ( Term = (_ :- Body) ; Term = (:- Body) ),
    sub_term(Goal, Body),
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    memberchk(Name, [ thread_create, engine_create, concurrent, concurrent_maplist,
                      concurrent_forall, concurrent_and, first_solution, alarm, at_halt
                    ]).

% Prolog can save only what it loads from a file. So it loads a stub of one term, which the hook
% below expands to the terms in the global variable `chrg_compiled`.
load_stub(Module, none) :-
    !,
    setup_call_cleanup(open_string("'$chrg_compiled'.", Stream),
                       load_files(Module:Module, [stream(Stream)]),
                       close(Stream)).
load_stub(Module, File) :-
    setup_call_cleanup(open(File, write, Stream),
                       format(Stream, "'$chrg_compiled'.~n", []),
                       close(Stream)),
    qcompile(Module:File).

:- multifile system:term_expansion/2.

system:term_expansion('$chrg_compiled', Terms) :-
    b_getval(chrg_compiled, Terms).
