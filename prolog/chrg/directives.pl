:- module(chrg_directives,
          [ directive/3,                % +Directive, +Reading, :ReadSource
            conditional/2,              % +Directive, !Conditions
            note_named_files/1,         % +Term
            loads_notation/1            % +Directive
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(runtime, [run_time_flag/1]).

/** <module> The directives of a grammar

An ordinary directive runs twice: silently in the scratch module, where later
`where` goals may depend on it, and again when the compiled grammar loads. One that
fails there, or calls what is not yet defined, waits until the grammar has loaded. Files
that were read are remembered as depends_on(File).
*/

:- meta_predicate directive(+, +, 2).

%!  directive(+Directive, +Reading, :ReadSource) is det.
%
%   Reading is reading(Folder, Open), where Open names the sources being read.
%   A file to include is handed to call(ReadSource, Open, Source).

directive(Directive, _, _) :-
    \+ callable(Directive),
    !,
    problem(not_a_goal(Directive)).
directive((First, Second), Reading, Read) :-
    ( loading(First, _, _) ; loading(Second, _, _) ),
    !,
    directive(First, Reading, Read),
    directive(Second, Reading, Read).
directive(Directive, _, _) :-
    declaration(Directive),
    !.
directive(end_of_CHRG_source, _, _) :-
    !,
    forget(item(system_rules)),
    remember(item(system_rules)).
directive(module(_, Exports), _, _) :-
    !,
    forall(( is_list(Exports), member(op(Priority, Type, Name), Exports) ),
           run(op(Priority, Type, Name))).
directive(encoding(_), _, _) :-
    !.
directive(Directive, Reading, Read) :-
    loading(Directive, Files, How),
    !,
    (   is_list(Files)
    ->  forall(member(File, Files), load(File, How, Reading, Read))
    ;   load(Files, How, Reading, Read)
    ).
directive(Directive, _, _) :-
    ( Directive = initialization(_) ; Directive = initialization(_, _) ),
    !,
    remember(after_loading((:- Directive))).
directive(set_prolog_flag(Flag, Value), _, _) :-
    atom(Flag),
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, var_prefix, rational_syntax]),
    !,
    scratch_module(Module),
    ignore(author_goal(set_prolog_flag(Module:Flag, Value), directive)).
directive(set_prolog_flag(Flag, Value), _, _) :-
    atom(Flag),
    run_time_flag(Flag),
    !,
    current_prolog_flag(Flag, Usual),
    (   author_goal(( set_prolog_flag(Flag, Value), set_prolog_flag(Flag, Usual) ), directive)
    ->  forget(run_flag(Flag, _)),
        remember(run_flag(Flag, Value))
    ;   true
    ).
directive(Directive, _, _) :-
    copy_term(Directive, Unbound),
    Attempt = (   catch(Directive, error(existence_error(procedure, Missing), _), true)
              ->  true
              ;   Failed = true
              ),
    (   with_output_to(string(_), in_scratch_module(author_goal(Attempt, directive)))
    ->  (   var(Missing),
            var(Failed)
        ->  remember(prolog((:- Unbound)))
        ;   put_off(Unbound, Missing)
        )
    ;   true
    ).

% The directive may need the grammar itself, which exists only once it has loaded.
put_off(Directive, Missing) :-
    current_origin(Origin),
    origin_place(Origin, Place),
    Late = ( context_module(Module), chrg_runtime:late_directive(Module:Directive, Place) ),
    remember(after_loading((:- Late))),
    (   nonvar(Missing)
    ->  strip_module(Missing, _, Indicator),
        remember(directive_needs(Indicator, Origin))
    ;   true
    ).

run(Directive) :-
    copy_term(Directive, Unbound),
    (   with_output_to(string(_), in_scratch_module(author_goal(Directive, directive)))
    ->  remember(prolog((:- Unbound)))
    ;   true
    ).

% op/3 and the like act on one of these two modules, whatever module they are called in.
in_scratch_module(Goal) :-
    scratch_module(Module),
    '$current_typein_module'(Typein),
    setup_call_cleanup(( '$set_source_module'(Source, Module), '$set_typein_module'(Module) ),
                       once(Goal),
                       ( '$set_source_module'(Source), '$set_typein_module'(Typein) )).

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

load(File, _, _, _) :-
    ( names_notation(File) ; File == library(chr) ),
    !.
load(File, How, reading(Folder, Open), Read) :-
    (   catch(absolute_file_name(File, Path,
                                 [ extensions([pl, chrg, prolog, '']), access(read),
                                   relative_to(Folder), file_errors(fail)
                                 ]),
              error(_, _), fail),
        exists_file(Path)
    ->  (   ( File = library(_) ; is_module_file(Path) )
        ->  load_module(File, Path, How)
        ;   include_file(Path, How, Open, Read)
        )
    ;   problem(missing_file(File, Folder))
    ).

is_module_file(Path) :-
    catch(setup_call_cleanup(open(Path, read, Stream, [encoding(utf8), bom(true)]),
                             starts_module(Stream),
                             close(Stream)),
          error(_, _), fail).

starts_module(Stream) :-
    read_term(Stream, (:- Directive), []),
    (   Directive = encoding(_)
    ->  starts_module(Stream)
    ;   functor(Directive, module, _)
    ).

load_module(File, Path, How) :-
    (   File = library(_)
    ->  Named = File
    ;   Named = Path
    ),
    (   How = importing(Imports)
    ->  true
    ;   Imports = all
    ),
    current_origin(Origin),
    setup_call_cleanup(
        asserta(( user:thread_message_hook(Message, error, _) :-
                      chrg_directives:load_error(Path, Origin, Message) ), Hook),
        ( forall(retract(had_errors(Path)),
                 ignore(author_goal(load_files(Path, [imports([]), encoding(utf8)]), directive))),
          run(load_files(Named, [if(changed), imports(Imports), encoding(utf8)]))
        ),
        erase(Hook)),
    depend_on_module(Path).

% A module with errors stays loaded, and must not pass for sound the next time.
:- dynamic had_errors/1.
:- public load_error/3.

load_error(Path, Origin, Message) :-
    ( had_errors(Path) -> true ; assertz(had_errors(Path)) ),
    (   source_location(File, Line)
    ->  problem_at(Origin, in_module(File:Line, Message))
    ;   problem_at(Origin, goal_raised(directive, Message))
    ).

depend_on_module(Path) :-
    current_prolog_flag(home, Home),
    (   ( sub_atom(Path, 0, _, _, Home) ; recall(depends_on(Path)) )
    ->  true
    ;   remember(depends_on(Path)),
        forall(( source_file_property(Loaded, load_context(_, Path:_, _))
               ; source_file_property(Path, includes(Loaded, _))
               ),
               depend_on_module(Loaded))
    ).

% Prolog lets a plain file be loaded into one module only, so it is read as part of the grammar.
include_file(Path, How, Open, Read) :-
    (   memberchk(Path, Open)
    ->  ( How == always -> problem(includes_itself(Path)) ; true )
    ;   How \== always,
        recall(source(_, Path))
    ->  true
    ;   catch(file_text(Path, Text), Exception, (exception_problem(Exception, directive), fail))
    ->  remember(depends_on(Path)),
        file_directory_name(Path, Folder),
        call(Read, Open, source(Path, Folder, Text))
    ;   true
    ).

file_text(Path, Text) :-
    (   recall(file_reader(Reader))
    ->  call(Reader, Path, Text)
    ;   read_file_to_string(Path, Text, [encoding(utf8), bom(true)])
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

%!  conditional(+Directive, !Conditions) is semidet.
%
%   Carry out if/1, elif/1, else or endif. The argument of Conditions is a stack
%   of State-Origin, where State is `reading`, `waiting` or `done`.

conditional(Directive, Conditions) :-
    memberchk(Directive, [if(_), elif(_), else, endif]),
    arg(1, Conditions, Open0),
    (   next_conditions(Directive, Open0, Open)
    ->  nb_setarg(1, Conditions, Open)
    ;   functor(Directive, Name, _),
        problem(unmatched(Name, if))
    ).

next_conditions(if(Goal), Open, [State-Origin|Open]) :-
    current_origin(Origin),
    (   Open = [Outer-_|_],
        Outer \== reading
    ->  State = done
    ;   branch_state(Goal, State)
    ).
next_conditions(elif(Goal), [State0-Origin|Open], [State-Origin|Open]) :-
    (   State0 == waiting
    ->  branch_state(Goal, State)
    ;   State = done
    ).
next_conditions(else, Open0, Open) :-
    next_conditions(elif(true), Open0, Open).
next_conditions(endif, [_|Open], Open).

branch_state(Goal, State) :-
    (   author_goal((Goal -> State = reading ; State = waiting), directive)
    ->  true
    ;   State = done
    ).
