:- module(chrg_loading,
          [ load_code/5,                % +Module, +Lifetime, +Bytes, +Budget, -Report
            load_grammar/5,             % +Module, +Lifetime, :Load, +Budget, -Report
            quietly/2,                  % :Goal, -Result
            unload/2,                   % +Module, -Done
            release_memory/1,           % -Done
            prepare_stores/2,           % +Module, -Flags
            with_flags/2,               % +Flags, :Goal
            set_flags/1                 % +Flags
          ]).
:- set_module(base(system)).
:- use_module(library(chrg/runtime)).
:- use_module(limits).
:- autoload(library(chrg/exception_messages), [exception_text/2]).

/** <module> The life of a grammar's module: loading, stores in each thread, and unloading

A module's Lifetime is `temporary` if it can be destroyed, and else `permanent`.
*/

:- meta_predicate load_grammar(+, +, 0, +, -), quietly(0, -), with_flags(+, 0).

%!  load_code(+Module, +Lifetime, +Bytes, +Budget, -Report) is det.
%
%   Load a .qlf file, given as text with a character for each byte.

load_code(Module, Lifetime, Bytes, Budget, Report) :-
    Load = load_files(Module:Module, [stream(Stream), format(qlf)]),
    setup_call_cleanup(open_string(Bytes, Stream),
                       load_grammar(Module, Lifetime, Load, Budget, Report),
                       close(Stream)).

%!  load_grammar(+Module, +Lifetime, :Load, +Budget, -Report) is det.
%
%   Make Module, and fill it by the goal Load. Report is [Printed, Errors, Warnings],
%   each warning a list [File, Line, Written, Message].

load_grammar(Module, Lifetime, Load, Budget, [Printed, Errors, Warnings]) :-
    (   Lifetime == temporary
    ->  set_module(Module:class(temporary))
    ;   true
    ),
    set_module(Module:base(system)),
    enter_module(Module),
    note_stores(Module),
    once(within_budget(Budget, quietly(Load, [Printed, Errors]))),
    findall([File, Line, Written, Message],
            ( current_predicate(Module:'$chrg_warning'/4),
              Module:'$chrg_warning'(File, Line, Written, Message)
            ),
            Warnings).

%!  quietly(:Goal, -Result) is semidet.
%
%   Result is [Printed, Errors]: the output of Goal, and the errors that it reported.

:- thread_local reported/1.

quietly(Goal, [Printed, Errors]) :-
    retractall(reported(_)),
    setup_call_cleanup(
        asserta(( user:thread_message_hook(Message, Kind, _) :-
                      chrg_loading:note(Kind, Message) ), Hook),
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

%!  unload(+Module, -Done) is det.
%
%   Destroy Module if it is temporary, and give the system its memory. Nothing may be
%   running it.

unload(Module, true) :-
    (   current_module(Module),
        module_property(Module, class(temporary))
    ->  forall(source_file(Module:'$chrg_beat', File), unload_file(File)),
        retractall(system:'$load_context_module'(_, Module, _)),
        '$destroy_module'(Module),
        drop_unused_stores,
        garbage_collect_clauses,
        trim_heap
    ;   true
    ).

%!  release_memory(-Done) is det.

release_memory(true) :-
    garbage_collect,
    trim_stacks.

%!  prepare_stores(+Module, -Flags) is det.
%
%   Each thread has its own stores, in global variables that are named after Module.
%   Backtracking empties them after a call. Flags are the grammar's own Prolog flags.

:- thread_local has_stores/1.

prepare_stores(Module, Flags) :-
    enter_module(Module),
    (   nb_current(Module, Flags)
    ->  true
    ;   drop_unused_stores,
        ( nb_current(chr_id, _) -> true ; chr_runtime:chr_init ),
        Module:'$chr_initialization',
        Module:'$chrg_flags'(Flags),
        nb_setval(Module, Flags),
        note_stores(Module)
    ).

note_stores(Module) :-
    ( has_stores(Module) -> true ; assertz(has_stores(Module)) ).

% This is how find_chr_constraint/1 and CHR's other tools find the store.
enter_module(Module) :-
    b_setval('$tmp_module', Module).

% No thread can reach another's variables, so each clears its own when it needs new ones.
drop_unused_stores :-
    forall(( has_stores(Module), \+ current_module(Module) ),
           ( findall(Name, ( nb_current(Name, _), sub_atom(Name, _, _, _, Module) ), Names),
             delete_variables(Names),
             retract(has_stores(Module))
           )).

delete_variables([]).
delete_variables([Name|Names]) :-
    nb_delete(Name),
    delete_variables(Names).

%!  with_flags(+Flags, :Goal) is semidet.
%!  set_flags(+Flags) is det.
%
%   A grammar's flags hold while Goal runs, and touch no other grammar.

with_flags(Flags, Goal) :-
    findall(Flag-Value, ( run_time_flag(Flag), current_prolog_flag(Flag, Value) ), Usual),
    setup_call_cleanup(set_flags(Flags), once(Goal), set_flags(Usual)).

set_flags([]).
set_flags([Flag-Value|Flags]) :-
    set_prolog_flag(Flag, Value),
    set_flags(Flags).

% A compiled grammar knows a module file by its path from the folder of a source.
:- multifile chrg_load_time:located/2.

chrg_load_time:located(chrg_file(Source, Path), File) :-
    janus:py_call('chrg_py.engine.compiling':module_file(Source, Path), Found),
    absolute_file_name(Found, File).

:- multifile user:exception/3.
:- dynamic user:exception/3.

% A directive may run the grammar before it has finished loading.
user:exception(undefined_global_variable, Name, retry) :-
    has_stores(Module),
    sub_atom(Name, _, _, _, Module),
    current_predicate(Module:'$chr_prolog_global_variable'/1),
    Module:'$chr_prolog_global_variable'(Name),
    Module:'$chr_initialization'.
% The autoloader would do the same, after it has read the index of the whole library.
user:exception(undefined_predicate, Module:Indicator, retry) :-
    has_stores(Module),
    ( Library = lists ; Library = apply ),
    current_module(Library),
    module_property(Library, exports(Exports)),
    memberchk(Indicator, Exports),
    Module:import(Library:Indicator).
