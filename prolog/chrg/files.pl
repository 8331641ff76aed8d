:- module(chrg_files,
          [ loading_directive/3,        % +Directive, -Files, -How
            loads_notation/1,           % +Directive
            load/4,                     % +File, +How, +Reading, :ReadSource
            note_named_files/1          % +Term
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(directive_effects).

/** <module> The files that a grammar includes or loads

A module file or a library is loaded by Prolog, at compile time and again whenever the grammar
loads. Any other file is read as part of the grammar, whichever directive names it.

Files are found by find_file/3, or by the compilation's file_finder, which has the same
arguments. So that a caller can tell when a compiled grammar is out of date, two sorts of
dependency are remembered: depends_on(loaded_by(Loadable, Path)) for the module Loadable and
each file that it loads, and depends_on(Path) for a file that the grammar's Prolog code names.
*/

:- meta_predicate load(+, +, +, 2).

%!  loading_directive(+Directive, -Files, -How) is semidet.
%
%   Directive loads Files, which is a file or a list of them. How is `always`, `once` (unless it
%   is loaded already) or importing(Imports).

loading_directive(Directive, _, _) :-
    var(Directive),
    !,
    fail.
loading_directive([File|Files], [File|Files], always).
loading_directive(include(Files), Files, always).
loading_directive(consult(Files), Files, always).
loading_directive(compile(Files), Files, always).
loading_directive(ensure_loaded(Files), Files, once).
loading_directive(use_module(Files), Files, once).
loading_directive(use_module(File, Imports), File, importing(Imports)).
loading_directive(reexport(Files), Files, once).
loading_directive(reexport(File, Imports), File, importing(Imports)).
loading_directive(load_files(Files), Files, always).
loading_directive(load_files(Files, Options), Files, How) :-
    Files \= _:_,
    is_list(Options),
    \+ memberchk(stream(_), Options),
    \+ memberchk(if(exists), Options),
    (   memberchk(imports(Imports), Options)
    ->  How = importing(Imports)
    ;   memberchk(if(If), Options),
        If \== true
    ->  How = once
    ;   How = always
    ).

%!  loads_notation(+Directive) is semidet.
%
%   Directive loads CHR Grammars: this library, or the file of Christiansen's implementation.

loads_notation(Directive) :-
    subsumes_term((_, _), Directive),
    !,
    arg(_, Directive, Part),
    loads_notation(Part),
    !.
loads_notation(Directive) :-
    loading_directive(Directive, Files, _),
    (   is_list(Files)
    ->  member(File, Files)
    ;   File = Files
    ),
    names_notation(File),
    !.

names_notation(File) :-
    (   File == library(chrg)
    ->  true
    ;   ( atom(File) ; string(File) ),
        file_base_name(File, Base),
        memberchk(Base, [chrg, 'chrg.pl', 'chrg.txt'])
    ).

%!  load(+File, +How, +Reading, :ReadSource) is det.
%
%   Load or include File. Reading is reading(Folder, Open): the folder to which names are
%   relative, and the names of the sources that are being read, the innermost first. A file to
%   include is handed to call(ReadSource, Open, source(Name, FileFolder, Text)).

load(File, _, _, _) :-
    ( names_notation(File) ; File == library(chr) ),
    !.
load(File, How, _, _) :-
    subsumes_term(library(_), File),
    !,
    (   source_path(File, '.', Path)
    ->  load_module(File, Path, How)
    ;   problem(missing_file(File, 'the library'))
    ).
load(File, How, reading(Folder, Open), ReadSource) :-
    ( recall(file_finder(Finder)) -> true ; Finder = find_file ),
    ( is_alias(File), source_path(File, '.', Path) -> Wanted = Path ; Wanted = File ),
    catch(call(Finder, Wanted, Folder, Found), Exception, note_exception(Exception, directive)),
    (   nonvar(Exception)
    ->  true
    ;   Found = missing(Where)
    ->  problem(missing_file(File, Where))
    ;   Found = file(_, Text, _, Loadable),
        is_module_text(Text)
    ->  load_module(Loadable, _, How)
    ;   include_file(Found, How, Open, ReadSource)
    ).

is_alias(File) :-
    compound(File),
    compound_name_arity(File, _, 1).

%!  find_file(+File, +Folder, -Found) is det.
%
%   Found is missing(Folder) or file(Name, Text, FileFolder, Loadable). Name identifies the
%   file, and appears in messages. Loadable is what load_module/2 of load_time.pl takes for it.

find_file(File, Folder, Found) :-
    (   source_path(File, Folder, Path)
    ->  read_file_to_string(Path, Text, [encoding(utf8), bom(true)]),
        file_directory_name(Path, FileFolder),
        Found = file(Path, Text, FileFolder, Path)
    ;   Found = missing(Folder)
    ).

source_path(File, Folder, Path) :-
    catch(absolute_file_name(File, Path,
                             [ extensions([pl, chrg, prolog, '']), access(read),
                               relative_to(Folder), file_errors(fail)
                             ]),
          error(_, _), fail),
    exists_file(Path).

% Text starts with a module declaration, possibly after an encoding directive.
is_module_text(Text) :-
    catch(setup_call_cleanup(open_string(Text, Stream), starts_module(Stream), close(Stream)),
          error(_, _), fail).

starts_module(Stream) :-
    read_term(Stream, (:- Directive), []),
    (   Directive = encoding(_)
    ->  starts_module(Stream)
    ;   functor(Directive, module, _)
    ).

%!  load_module(+Loadable, ?Path, +How) is det.
%
%   Load a module into the scratch module, and have the compiled grammar load it too. Errors in
%   the module become errors of the grammar. Path is its file, which is given for a library.

load_module(Loadable, Path, How) :-
    ( How = importing(Imports) -> true ; Imports = all ),
    (   Loadable = library(_)
    ->  Load = load_files(Loadable, [if(not_loaded), imports(Imports), encoding(utf8)])
    ;   chrg_load_time:module_path(Loadable, Path),
        import_load_time,
        Load = ( context_module(Module), chrg_load_time:load_module(Module:Loadable, Imports) )
    ),
    current_origin(Origin),
    setup_call_cleanup(
        asserta(( user:thread_message_hook(Message, error, _) :-
                      chrg_files:load_error(Path, Origin, Message) ), Hook),
        ( forall(retract(had_errors(Path)),
                 ignore(run_author_goal(load_files(Path, [imports([]), encoding(utf8)]),
                                        directive))),
          run_now_and_at_load(Load)
        ),
        erase(Hook)),
    depend_on_module(Loadable, Path).

% Prolog keeps a module that had errors, and would not report them a second time. So such a
% module is noted here, and is reloaded when a grammar next uses it.
:- dynamic had_errors/1.
:- public load_error/3.

load_error(Path, Origin, Message) :-
    ( had_errors(Path) -> true ; assertz(had_errors(Path)) ),
    (   source_location(File, Line)
    ->  problem_at(Origin, in_module(File:Line, Message))
    ;   problem_at(Origin, goal_raised(directive, Message))
    ).

% Remember Path and all that it loads or includes, except for SWI-Prolog's own files.
depend_on_module(Loadable, Path) :-
    current_prolog_flag(home, Home),
    (   ( sub_atom(Path, 0, _, _, Home) ; recall(depends_on(loaded_by(Loadable, Path))) )
    ->  true
    ;   remember(depends_on(loaded_by(Loadable, Path))),
        forall(( source_file_property(Loaded, load_context(_, Path:_, _))
               ; source_file_property(Path, includes(Loaded, _))
               ),
               depend_on_module(Loadable, Loaded))
    ).

% Prolog lets a plain file be loaded into one module only, so it is read as part of the grammar.
include_file(file(Name, Text, Folder, _), How, Open, ReadSource) :-
    (   memberchk(Name, Open)
    ->  ( How == always -> problem(includes_itself(Name)) ; true )
    ;   How \== always,
        recall(source(_, Name))
    ->  true
    ;   call(ReadSource, Open, source(Name, Folder, Text))
    ).

%!  note_named_files(+Term) is det.
%
%   Prolog code may read a file at compile time, to make rules from it. So any atom or string in
%   Term that contains a dot and names an existing file counts as a dependency.

note_named_files(Term) :-
    forall(( sub_term(Name, Term),
             ( atom(Name) ; string(Name) ),
             once(sub_atom(Name, _, _, _, '.')),
             catch(exists_file(Name), error(_, _), fail),
             absolute_file_name(Name, Path)
           ),
           remember(depends_on(Path))).
