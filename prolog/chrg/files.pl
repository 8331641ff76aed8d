:- module(chrg_files,
          [ loading/3,                  % +Directive, -Files, -How
            loads_notation/1,           % +Directive
            load/4,                     % +File, +How, +Reading, :ReadSource
            note_named_files/1          % +Term
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(state).
:- use_module(problems).
:- use_module(directive_effects).

/** <module> The files that a grammar includes or loads

A compilation may be given file_finder(Finder), to be called in place of find_file/3.
Other files that were read are remembered as depends_on(Path), or for a module and all
that it loads as depends_on(loaded_by(Loadable, Path)).
*/

:- meta_predicate load(+, +, +, 2).

%!  loading(+Directive, -Files, -How) is semidet.
%
%   Directive loads a file or a list of them. How is `always`, `once` or importing(Imports).

loading(Directive, _, _) :-
    var(Directive),
    !,
    fail.
loading([File|Files], [File|Files], always).
loading(include(Files), Files, always).
loading(consult(Files), Files, always).
loading(compile(Files), Files, always).
loading(ensure_loaded(Files), Files, once).
loading(use_module(Files), Files, once).
loading(use_module(File, Imports), File, importing(Imports)).
loading(reexport(Files), Files, once).
loading(reexport(File, Imports), File, importing(Imports)).
loading(load_files(Files), Files, always).
loading(load_files(Files, Options), Files, How) :-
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
%   Directive loads CHR Grammars, by this library's name or the original's.

loads_notation(Directive) :-
    subsumes_term((_, _), Directive),
    !,
    arg(_, Directive, Part),
    loads_notation(Part),
    !.
loads_notation(Directive) :-
    loading(Directive, Files, _),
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
%   Reading is reading(Folder, Open), where Open names the sources being read.
%   A file to include is handed to call(ReadSource, Open, Source).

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
load(File, How, reading(Folder, Open), Read) :-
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
    ;   include_file(Found, How, Open, Read)
    ).

is_alias(File) :-
    compound(File),
    compound_name_arity(File, _, 1).

% Found is missing(Folder), or file(Name, Text, ItsFolder, Loadable). Name is for messages,
% and tells files apart. Loadable is what load_files/2 takes for the file.
find_file(File, Folder, Found) :-
    (   source_path(File, Folder, Path)
    ->  read_file_to_string(Path, Text, [encoding(utf8), bom(true)]),
        file_directory_name(Path, ItsFolder),
        Found = file(Path, Text, ItsFolder, Path)
    ;   Found = missing(Folder)
    ).

source_path(File, Folder, Path) :-
    catch(absolute_file_name(File, Path,
                             [ extensions([pl, chrg, prolog, '']), access(read),
                               relative_to(Folder), file_errors(fail)
                             ]),
          error(_, _), fail),
    exists_file(Path).

is_module_text(Text) :-
    catch(setup_call_cleanup(open_string(Text, Stream), starts_module(Stream), close(Stream)),
          error(_, _), fail).

starts_module(Stream) :-
    read_term(Stream, (:- Directive), []),
    (   Directive = encoding(_)
    ->  starts_module(Stream)
    ;   functor(Directive, module, _)
    ).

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
                 ignore(run_author_goal(load_files(Path, [imports([]), encoding(utf8)]), directive))),
          run_now_and_at_load(Load)
        ),
        erase(Hook)),
    depend_on_module(Loadable, Path).

% A module with errors stays loaded, and must not pass for sound the next time.
:- dynamic had_errors/1.
:- public load_error/3.

load_error(Path, Origin, Message) :-
    ( had_errors(Path) -> true ; assertz(had_errors(Path)) ),
    (   source_location(File, Line)
    ->  problem_at(Origin, in_module(File:Line, Message))
    ;   problem_at(Origin, goal_raised(directive, Message))
    ).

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
include_file(file(Name, Text, Folder, _), How, Open, Read) :-
    (   memberchk(Name, Open)
    ->  ( How == always -> problem(includes_itself(Name)) ; true )
    ;   How \== always,
        recall(source(_, Name))
    ->  true
    ;   call(Read, Open, source(Name, Folder, Text))
    ).

%!  note_named_files(+Term) is det.
%
%   Prolog code may read a file while the grammar compiles, to make rules from it.
%   Any file that the code names counts as read.

note_named_files(Term) :-
    forall(( sub_term(Name, Term),
             ( atom(Name) ; string(Name) ),
             once(sub_atom(Name, _, _, _, '.')),
             catch(exists_file(Name), error(_, _), fail),
             absolute_file_name(Name, Path)
           ),
           remember(depends_on(Path))).
