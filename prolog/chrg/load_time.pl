:- module(chrg_load_time,
          [ record_effects/2,           % +Rehearsal, -Key
            forget_recorded_effects/0
          ]).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- use_module(library(lists), [append/3, member/2]).
:- use_module(runtime, []).

/** <module> What a compiled grammar needs to run its directives and load its modules
*/

:- public directive/3, load_module/2, module_path/2.
:- thread_local rehearsed/2.

%!  record_effects(+Rehearsal, -Key) is det.
%!  forget_recorded_effects is det.
%
%   A directive has run during translation (directive_effects.pl). Rehearsal is
%   rehearsed(Succeeded, Printed, Changes).

record_effects(Rehearsal, Key) :-
    flag(chrg_rehearsals, Key, Key + 1),
    assertz(rehearsed(Key, Rehearsal)).

forget_recorded_effects :-
    retractall(rehearsed(_, _)).

%!  directive(+Key, :Goal, +Place) is det.
%
%   Run Goal, unless it has just run during translation. If it fails, that is a warning.

directive(Key, Module:Goal, Place) :-
    (   retract(rehearsed(Key, rehearsed(Succeeded, Printed, Changes)))
    ->  write(Printed),
        forall(member(Change, Changes), repeat_change(Change, Module))
    ;   Module:Goal
    ->  Succeeded = true
    ;   Succeeded = false
    ),
    chrg_runtime:late_directive(Succeeded, Place).

repeat_change(op(Priority, Type, Name), Module) :-
    op(Priority, Type, Module:Name).
repeat_change(clauses(Head, Clauses), Module) :-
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
%   The program that found a module file (files.pl) may know it by a name of its own,
%   which it explains by the hook located/2.

:- multifile located/2.

module_path(Loadable, Path) :-
    ( located(Loadable, Found) -> Path = Found ; Path = Loadable ).

%!  load_module(:Loadable, +Imports) is det.
%
%   Prolog refuses a module that it has from another file. A copy of that file is welcome.

:- dynamic loaded_text/1.

load_module(Module:Loadable, Imports) :-
    module_path(Loadable, Path),
    setup_call_cleanup(open(Path, read, Stream, [encoding(octet)]),
                       read_string(Stream, _, Text),
                       close(Stream)),
    variant_sha1(Text, Digest),
    ( loaded_text(Digest) -> IsCopy = true ; IsCopy = false ),
    load_files(Module:Path,
               [if(changed), imports(Imports), encoding(utf8), redefine_module(IsCopy)]),
    ( IsCopy == false, module_property(_, file(Path)) -> assertz(loaded_text(Digest)) ; true ).
