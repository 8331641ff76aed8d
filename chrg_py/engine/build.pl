:- module(chrg_build,
          [ build/6,                    % +Sources, +Module, +File, +Tracing, +Budget, -Result
            chr_text/3                  % +Sources, +Budget, -Result
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(chrg/compiler)).

/** <module> Compiling a grammar for Python

Sources are lists [Name, Folder, Text]. A grammar with problems gives the result
[refused, Problems], each problem a list [File, Line, Written, Message].
*/

%!  build(+Sources, +Module, +File, +Tracing, +Budget, -Result) is det.
%
%   Load the grammar into Module, and save it as the .qlf file beside File, a name
%   for a stub. If File is `none`, only load it. Result is
%   [compiled, Dependencies, Printed, Errors].

build(Sources, Module, File, Tracing, Budget, Result) :-
    options(Budget, Common),
    ( Tracing == 1 -> Options = [tracing|Common] ; Options = Common ),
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
    catch(( py_call(os:getcwd(), Current), working_directory(_, Current) ), error(_, _), true),
    maplist(source, Sources, Terms).

source([Name, Given, Text], source(Name, Folder, Text)) :-
    ( Given == '.' -> working_directory(Folder, Folder) ; Folder = Given ).

options(Budget, [ goal_wrapper(chrg_build:author_budget(Budget)),
                  file_reader(chrg_build:read_text)
                ]).

:- public author_budget/2, read_text/2.

author_budget(Budget, Goal) :-
    catch(chrg_bridge:within_budget(Budget, strictly(Budget, Goal)), chrg_budget,
          ( format(string(Message),
                   'This was stopped after ~D steps. Look for a loop, or raise the budget.',
                   [Budget]),
            throw(chrg_problem(Message))
          )).

read_text(Path, Text) :-
    py_call('chrg_py.engine.compiling':read_included(Path), [Status, Text]),
    (   Status == ok
    ->  true
    ;   throw(chrg_problem(Text))
    ).

% Errors that matter have been noted as problems.
silently(Goal) :-
    chrg_bridge:quietly(chrg_build:Goal, _).

% A dictionary's rules need more memory while they compile than a parse may have.
with_room(Goal) :-
    current_prolog_flag(stack_limit, Usual),
    Room is max(Usual, 4 << 30),
    setup_call_cleanup(set_prolog_flag(stack_limit, Room),
                       once(Goal),
                       catch(set_prolog_flag(stack_limit, Usual), error(_, _), true)).

refusal(refused(Problems), [refused, Lists]) :-
    findall(List, ( member(Problem, Problems), Problem =.. [_|List] ), Lists).

loaded(refused(Problems), _, _, _, Result) :-
    refusal(refused(Problems), Result).
loaded(compiled(Terms, Files), Module, File, Budget, [compiled, Files|Report]) :-
    set_module(Module:base(system)),
    b_setval(chrg_compiled, Terms),
    length(Terms, Count),
    Allowed is Budget + 1000 * Count,
    chrg_bridge:within_budget(Allowed,
                              chrg_bridge:quietly(chrg_build:load_stub(Module, File), Report)).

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
