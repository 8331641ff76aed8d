:- module(chrg_precompiled, []).
:- set_module(base(system)).

/** <module> Loading the system's own Prolog files from the cache

Prolog loads this file as it starts. From then on janus, CHR, the translator, the bridge and the
libraries that those import are loaded in compiled (.qlf) form, which precompiled.py caches.
This file alone is read as source each time, so it uses no library.
*/

:- multifile user:prolog_load_file/2.

% The hook fails, and so leaves the file to Prolog, if Python's `find` returns an empty list.
% While a file loads, `chrg_limit` is `importing`. That suspends any budget (limits.pl), and
% tells nested calls that their file is imported by one of the system's.
user:prolog_load_file(Module:File, Options) :-
    memberchk(if(not_loaded), Options),
    absolute_file_name(File, Path, [file_type(prolog), access(read), file_errors(fail)]),
    with_mutex(chrg_precompiled, \+ source_file(Path)),   % waits for a file that is half loaded
    ( nb_current(chrg_limit, Limit) -> true ; Limit = none ),
    ( Limit == importing -> Imported = 1 ; Imported = 0 ),
    b_setval(chrg_limit, importing),
    current_prolog_flag(version, Version),
    python(find(Path, Imported, Version), [How, What]),
    with_mutex(chrg_precompiled, load(How, What, Version, Module:Path, Options)),
    b_setval(chrg_limit, Limit).

%!  load(+How, +What, +Version, :Path, +Options) is det.
%
%   If How is "load", What is the cached code. If it is "compile", load the source and save its
%   compiled form to the file What, which Python caches if there were no errors.

load(_, _, _, Module:Path, Options) :-
    source_file(Path),                  % another thread was first
    !,
    load_files(Module:Path, Options).
load("load", Code, _, File, Options) :-
    setup_call_cleanup(open_string(Code, Stream),
                       load_files(File, [stream(Stream), format(qlf)|Options]),
                       close(Stream)).
load("compile", Name, Version, Module:Path, Options) :-
    atom_string(Output, Name),
    statistics(errors, Errors),
    setup_call_cleanup(open(Path, read, Stream, [encoding(utf8)]),
                       load_files(Module:Path, [stream(Stream), '$qlf'(Output)|Options]),
                       close(Stream)),
    python(relocate(Path, Output), _),
    (   statistics(errors, Errors),
        catch('$qlf_sources'(Output, [First|_]), error(_, _), fail)
    ->  ( atom(First) -> Source = First ; arg(1, First, Source) )
    ;   Source = ''
    ),
    python(keep(Path, Output, Version, Source), _).

%!  python(+Call, ?Result) is semidet.
%
%   Call a function of precompiled.py. Ctrl-C can interrupt any Python function, and must not
%   leave a file half loaded. So the call is repeated, and the signal (SIGINT, 2) is raised
%   again afterwards.

python(Call, Result) :-
    catch(janus:py_call('chrg_py.engine.precompiled':Call, Answer, [py_string_as(string)]),
          error(python_error(Type, _), _),
          ( Type == 'KeyboardInterrupt', retry_after_interrupt(Call, Answer) )),
    Result = Answer.

retry_after_interrupt(Call, Answer) :-
    python(Call, Answer),
    janus:py_call('_thread':interrupt_main(2), _).
