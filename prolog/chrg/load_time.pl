:- module(chrg_load_time,
          [ record_effects/2,           % +Effects, -Key
            forget_recorded_effects/0
          ]).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- use_module(library(lists), [append/3, member/2]).
:- use_module(runtime, []).

/** <module> What a compiled grammar calls while it loads: its directives and its modules

A directive that ran at compile time left a record of its effects here (directive_effects.pl).
The load that follows replays those effects in place of running the directive again. A record is

    effects(Succeeded, Printed, Changes)

Succeeded is `true` or `false`, and Printed is the directive's output. Changes lists
op(Priority, Type, Name) for each new operator, and clauses(Head, Clauses) for each dynamic
predicate that the directive changed.
*/

:- public directive/3, load_module/2, module_path/2.
:- thread_local recorded_effects/2.

%!  record_effects(+Effects, -Key) is det.
%!  forget_recorded_effects is det.
%
%   Keep Effects for this thread under a new Key, or discard all that it has not replayed.

record_effects(Effects, Key) :-
    flag(chrg_effects_key, Key, Key + 1),
    assertz(recorded_effects(Key, Effects)).

forget_recorded_effects :-
    retractall(recorded_effects(_, _)).

%!  directive(+Key, :Goal, +Location) is det.
%
%   Replay the effects that are recorded under Key, or run Goal if there are none. If the
%   directive failed, print a warning that names Location, a File:Line.

directive(Key, Module:Goal, Location) :-
    (   retract(recorded_effects(Key, effects(Succeeded, Printed, Changes)))
    ->  write(Printed),
        forall(member(Change, Changes), replay_change(Change, Module))
    ;   Module:Goal
    ->  Succeeded = true
    ;   Succeeded = false
    ),
    chrg_runtime:late_directive(Succeeded, Location).

% Give a predicate the recorded clauses. If those that it has are the first of them, only the
% others are added.
replay_change(op(Priority, Type, Name), Module) :-
    op(Priority, Type, Module:Name).
replay_change(clauses(Head, Clauses), Module) :-
    (   predicate_property(Module:Head, number_of_clauses(_))
    ->  findall((Head :- Body), clause(Module:Head, Body), Present)
    ;   functor(Head, Name, Arity),
        dynamic(Module:Name/Arity),
        Present = []
    ),
    length(Present, Count),
    length(First, Count),
    (   append(First, Added, Clauses),
        First =@= Present
    ->  true
    ;   retractall(Module:Head),
        Added = Clauses
    ),
    forall(member(Clause, Added), assertz(Module:Clause)).

%!  module_path(+Loadable, -Path) is det.
%
%   Path is the file of the module Loadable. Usually they are the same. A file finder (files.pl)
%   may give a term of its own as Loadable, and then defines located/2 to resolve it.

:- multifile located/2.

module_path(Loadable, Path) :-
    ( located(Loadable, Found) -> Path = Found ; Path = Loadable ).

%!  load_module(:Loadable, +Imports) is det.
%
%   Load a module file and import Imports from it. Prolog refuses a module whose name it already
%   has from another file. That is allowed here if the same text has been loaded before, as when
%   a grammar's folder has been copied.

:- dynamic loaded_digest/1.

load_module(Module:Loadable, Imports) :-
    module_path(Loadable, Path),
    setup_call_cleanup(open(Path, read, Stream, [encoding(octet)]),
                       read_string(Stream, _, Text),
                       close(Stream)),
    variant_sha1(Text, Digest),
    ( loaded_digest(Digest) -> IsCopy = true ; IsCopy = false ),
    load_files(Module:Path,
               [if(changed), imports(Imports), encoding(utf8), redefine_module(IsCopy)]),
    ( IsCopy == false, module_property(_, file(Path)) -> assertz(loaded_digest(Digest)) ; true ).
