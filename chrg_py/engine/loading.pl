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

/** <module> Loading and unloading a grammar's module, and preparing its CHR store in each thread

Each grammar has a module of its own. Its Lifetime is `temporary` if the module can be destroyed
when Python no longer uses it, and `permanent` if something else may refer to it (build.pl
decides that).

CHR keeps a grammar's store in global variables whose names contain that of the module. Global
variables belong to one thread, so each thread sets up its own on first use. has_stores/1 lists
the modules for which this thread may have some.
*/

:- meta_predicate load_grammar(+, +, 0, +, -), quietly(0, -), with_flags(+, 0).

%!  load_code(+Module, +Lifetime, +Bytes, +Budget, -Report) is det.
%
%   Load a compiled grammar, as load_grammar/5 does. Bytes is the content of its .qlf file, as
%   text with one character for each byte.

load_code(Module, Lifetime, Bytes, Budget, Report) :-
    Load = load_files(Module:Module, [stream(Stream), format(qlf)]),
    setup_call_cleanup(open_string(Bytes, Stream),
                       load_grammar(Module, Lifetime, Load, Budget, Report),
                       close(Stream)).

%!  load_grammar(+Module, +Lifetime, :Load, +Budget, -Report) is det.
%
%   Create Module, and run the goal Load to fill it. Report is [Printed, Errors, Warnings]: the
%   result of quietly/2, and the translator's warnings as lists [File, Line, Written, Message].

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
%   Run Goal once without letting it print. Result is [Printed, Errors]: its output, and the
%   text of each error message. Warnings are dropped.

:- thread_local reported/1.

quietly(Goal, [Printed, Errors]) :-
    retractall(reported(_)),
    setup_call_cleanup(
        asserta(( user:thread_message_hook(Message, Kind, _) :-
                      chrg_loading:note_message(Kind, Message) ), Hook),
        with_output_to(string(Printed), Goal),
        erase(Hook)),
    findall(Text, ( retract(reported(Message)), reported_text(Message, Text) ), Errors).

:- public note_message/2.

note_message(error, Message) :-
    assertz(reported(Message)).
note_message(warning, _).

reported_text(Message, Text) :-
    (   Message = initialization_error(_, Exception, _)
    ->  exception_text(Exception, Text)
    ;   exception_text(Message, Text)
    ).

%!  unload(+Module, -Done) is det.
%
%   Destroy Module if it is temporary, and return its memory to the operating system. No thread
%   may be running its code.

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
%
%   Shrink this thread's stacks, which a large compilation or parse leaves large.

release_memory(true) :-
    garbage_collect,
    trim_stacks.

%!  prepare_stores(+Module, -Flags) is det.
%
%   Make the grammar in Module ready to run in this thread. Its store needs setting up only
%   once, because backtracking empties it after each call. Flags are the grammar's own Prolog
%   flags. They are kept in a global variable named Module, which also shows that the store is
%   set up.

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

% find_chr_constraint/1 and CHR's other tools look in the module that this variable names.
enter_module(Module) :-
    b_setval('$tmp_module', Module).

% Delete this thread's variables for modules that have been destroyed. No thread can delete
% those of another, so each does this whenever it sets up a new store.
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
%   Set Prolog flags from a list of Flag-Value. with_flags/2 runs Goal once and then restores
%   them, so that one grammar's flags do not affect another.

with_flags(Flags, Goal) :-
    findall(Flag-Value, ( run_time_flag(Flag), current_prolog_flag(Flag, Value) ), Original),
    setup_call_cleanup(set_flags(Flags), once(Goal), set_flags(Original)).

set_flags([]).
set_flags([Flag-Value|Flags]) :-
    set_prolog_flag(Flag, Value),
    set_flags(Flags).

% A compiled grammar names a module file as chrg_file(Source, Path), with Path relative to the
% folder of source number Source (build.pl). Python knows where that is.
:- multifile chrg_load_time:located/2.

chrg_load_time:located(chrg_file(Source, Path), File) :-
    janus:py_call('chrg_py.engine.grammar_modules':module_file(Source, Path), Found),
    absolute_file_name(Found, File).

:- multifile user:exception/3.
:- dynamic user:exception/3.

% Set up the store on demand, since a directive may run the grammar before it has finished loading.
user:exception(undefined_global_variable, Name, retry) :-
    has_stores(Module),
    sub_atom(Name, _, _, _, Module),
    current_predicate(Module:'$chr_prolog_global_variable'/1),
    Module:'$chr_prolog_global_variable'(Name),
    Module:'$chr_initialization'.
% Import from library(lists) and library(apply) on demand. The autoloader would do the same, but
% only after the delay of reading the index of the whole library.
user:exception(undefined_predicate, Module:Indicator, retry) :-
    has_stores(Module),
    ( Library = lists ; Library = apply ),
    current_module(Library),
    module_property(Library, exports(Exports)),
    memberchk(Indicator, Exports),
    Module:import(Library:Indicator).
