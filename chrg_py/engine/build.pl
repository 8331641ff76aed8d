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

Sources are lists [Name, Text]. Python finds the files that they name, and knows a folder
as [Source, Path], where Path starts from the folder of source number Source. A grammar
with problems gives the result [refused, Problems], each problem a list
[File, Line, Written, Message].
*/

%!  build(+Sources, +Module, +File, +Tracing, +Budget, -Result) is det.
%
%   Load the grammar into Module, and save it as the .qlf file beside File, a name
%   for a stub. If File is `none`, only load it. Result is
%   [compiled, Files, Lifetime|Report], with the Report of load_grammar/5.

build(Sources, Module, File, Tracing, Budget, Result) :-
    options(Budget, Common),
    (   Tracing == 1
    ->  Options = [tracer(chrg_tracing), watcher(chrg_limits)|Common]
    ;   Options = [watcher(chrg_limits)|Common]
    ),
    sources(Sources, Terms),
    with_room(( silently(compile_grammar(Terms, Module, Options, Outcome)),
                loaded(Outcome, Module, File, Budget, Result)
              )).

%!  chr_text(+Sources, +Budget, -Result) is det.
%
%   Result is [compiled, Text].

chr_text(Sources, Budget, Result) :-
    options(Budget, Options),
    sources(Sources, Terms),
    with_room(silently(grammar_chr_text(Terms, Options, Outcome))),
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

options(Budget, [ goal_wrapper(chrg_build:author_budget(Budget)),
                  file_finder(chrg_build:find_file)
                ]).

:- public author_budget/2, find_file/3.

author_budget(Budget, Goal) :-
    catch(strictly(Budget, Goal), chrg_stop(budget(_)),
          ( format(string(Message),
                   'This was stopped after ~D steps. Look for a loop, or raise the budget.',
                   [Budget]),
            throw(chrg_problem(Message))
          )).

find_file(File, Folder, Found) :-
    format(atom(Name), '~w', [File]),
    janus:py_call('chrg_py.engine.compiling':find_file(Name, Folder), Answer),
    found(Answer, Found).

found([file, Name, Text, Folder, Place], file(Name, Text, Folder, Loadable)) :-
    Loadable =.. [chrg_file|Place].
found([missing, Folder], missing(Folder)).
found([error, Message], _) :-
    throw(chrg_problem(Message)).

% Errors that matter have been noted as problems.
silently(Goal) :-
    quietly(Goal, _).

% A dictionary's rules need more memory while they compile than a parse may have.
with_room(Goal) :-
    current_prolog_flag(stack_limit, Usual),
    Room is max(Usual, 4 << 30),
    setup_call_cleanup(set_prolog_flag(stack_limit, Room),
                       once(Goal),
                       ( forget_recorded_effects,
                         catch(set_prolog_flag(stack_limit, Usual), error(_, _), true)
                       )).

refusal(refused(Problems), [refused, Lists]) :-
    findall(List, ( member(Problem, Problems), Problem =.. [_|List] ), Lists).

loaded(refused(Problems), _, _, _, Result) :-
    refusal(refused(Problems), Result).
loaded(compiled(All, Read), Module, File, Budget, [compiled, Files, Lifetime|Report]) :-
    maplist(file_entry, Read, Files),
    partition(registers_with_chr, All, Registration, Own),
    (   member(Term, Own),
        reaches_outside(Term)
    ->  Lifetime = permanent,
        exclude(subsumes_term(chr:_), Registration, ForOtherThreads),
        append(ForOtherThreads, Own, Terms)
    ;   Lifetime = temporary,
        Terms = Own
    ),
    b_setval(chrg_compiled, Terms),
    leave_arithmetic_to_run_time,
    length(Terms, Count),
    Allowed is Budget + 1000 * Count,
    load_grammar(Module, Lifetime, load_stub(Module, File), Allowed, Report).

% library(listing) brings in library(arithmetic), which then refuses a bad expression as any
% module loads, and without its line. A grammar must fare alike whatever was loaded before it.
leave_arithmetic_to_run_time :-
    (   current_predicate(arithmetic:math_goal_expansion/2)
    ->  wrap_predicate(arithmetic:math_goal_expansion(_, _), chrg, Expand,
                       (   nb_current(chrg_compiled, [_|_])
                       ->  catch(Expand, error(type_error(_, _), _), fail)
                       ;   Expand
                       ))
    ;   true
    ).

file_entry(File, Entry) :-
    (   File = loaded_by(chrg_file(Source, Path), Loaded)
    ->  Entry = [Loaded, Source, Path]
    ;   File = loaded_by(_, Loaded)
    ->  Entry = [Loaded]
    ;   Entry = [File]
    ).

% prepare_stores/2 does the work of these.
registers_with_chr(Term) :-
    (   subsumes_term(chr:'$chr_module'(_), Term)
    ;   subsumes_term((user:exception(_, _, _) :- '$chr_prolog_global_variable'(_), _), Term)
    ),
    !.

% Another module's clause, or another thread, could be left pointing at the grammar.
reaches_outside(_:_).
reaches_outside((_:_ :- _)).
reaches_outside((_:_ => _)).
reaches_outside((:- table(_))).
reaches_outside(Term) :-
    ( Term = (_ :- Body) ; Term = (:- Body) ),
    sub_term(Goal, Body),
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    memberchk(Name, [ thread_create, engine_create, concurrent, concurrent_maplist,
                      concurrent_forall, concurrent_and, first_solution, alarm, at_halt
                    ]).

% Prolog saves only what it loads from a file, so it loads a stub that expands to the terms.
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
