:- module(chrg, []).
:- reexport(library(chr)).
:- reexport(chrg/operators).
:- use_module(chrg/runtime).
:- use_module(chrg/compiler).
:- use_module(chrg/directives, [loads_notation/1]).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(readutil), [read_file_to_string/3]).

/** <module> CHR Grammars

Henning Christiansen's grammar notation ("CHR Grammars", Theory and Practice of Logic
Programming 5(4-5), 2005), compiled to Constraint Handling Rules.

    :- use_module(library(chrg)).
    :- chrg_symbols noun/0, verb/0, sentence/0.

    [dogs] ::> noun.
    [cats] ::> noun.
    [hate] ::> verb.
    noun, verb, noun ::> sentence.

    ?- parse([dogs, hate, cats]), accept(Symbol).
    Symbol = sentence

At a file's first declaration or rule, this library reads the rest of the file itself
and hands Prolog the compiled grammar, or reports every problem and hands it nothing.
The grammar's module gets parse/1, accept/1, acceptc/1, find_constraint/1,
remove_constraint/1 and remove_all_constraints/0,1. A module holds one grammar.
*/

% A grammar in `user` may have its own ignore/1 or the like, which the translator must not see.
:- forall(( module_property(Module, file(_)),
            ( Module == chrg ; sub_atom(Module, 0, _, _, chrg_) )
          ),
          set_module(Module:base(system))).

% starts_grammar(+Term, +Module): the rest of the file being loaded is a grammar.
starts_grammar(Term, Module) :-
    current_op(_, _, Module:(::>)),
    module_property(Module, class(user)),
    (   is_grammar_term(Term)
    ->  true
    ;   may_precede_grammar(Term),
        prolog_load_context(file, File),
        % Reading a file would make this engine forget where Term stands.
        setup_call_cleanup(engine_create(true, mentions_notation(File), Engine),
                           engine_next(Engine, _),
                           engine_destroy(Engine))
    ).

mentions_notation(File) :-
    exists_file(File),
    read_file_to_string(File, Bytes, [encoding(octet)]),
    member(Mark, ["::>", "<:>", "chrg_symbol", "library(chrg)"]),
    sub_string(Bytes, _, _, _, Mark).

is_grammar_term((:- Directive)) :-
    !,
    callable(Directive),
    (   loads_notation(Directive)
    ->  \+ ( sub_term(Part, Directive), Part == library(chrg) )
    ;   is_grammar_term(Directive)
    ).
is_grammar_term(Term) :-
    functor(Term, Name, Arity, _),
    memberchk(Name/Arity,
              [ (::>)/2, (<:>)/2, (@@)/2, (gpragma)/2, (where)/2, chrg_option/2,
                (chrg_symbol)/1, (chrg_symbols)/1, (chrg_abducible)/1, (chrg_abducibles)/1,
                (chr_constraints)/1, end_of_CHRG_source/0
              ]).

% These are also found in programs that are no grammars.
may_precede_grammar(Term) :-
    memberchk(Term, [ (:- chr_constraint(_)), (:- chr_option(_, _)), (:- chr_type(_)),
                      (:- include(_)), (_ @ _), (_ pragma _), (_ ==> _), (_ <=> _)
                    ]).

expand_grammar(First, Module, Terms) :-
    prolog_load_context(file, File),
    prolog_load_context(directory, Folder),
    rest_of_file(First, Module, Text),
    (   other_grammar(Module, Other)
    ->  Outcome = occupied(Module, Other)
    ;   compile_grammar([source(File, Folder, Text)], Module, [inherit(Module)], Outcome)
    ),
    (   Outcome = compiled(Compiled, _)
    ->  memberchk('$chrg_flags'(Flags), Compiled),
        findall((:- initialization(set_prolog_flag(Flag, Value))), member(Flag-Value, Flags),
                Setting),
        append(Compiled, Setting, Terms),
        forall(member('$chrg_warning'(In, Line, Written, Message), Compiled),
               print_message(warning, chrg(problem(In, Line, Written, Message))))
    ;   print_message(error, chrg(Outcome)),
        Terms = []
    ).

other_grammar(Module, File) :-
    source_file(Module:'$chrg_beat', File),
    \+ prolog_load_context(source, File),
    !.

% The text from the term First on, after enough empty lines to keep its line numbers.
rest_of_file(First, Module, Text) :-
    prolog_load_context(stream, Stream),
    prolog_load_context(term_position, Position),
    stream_position_data(line_count, Position, Line),
    (   stream_property(Stream, encoding(text))
    ->  set_stream(Stream, encoding(utf8))
    ;   true
    ),
    (   stream_property(Stream, reposition(true))
    ->  set_stream_position(Stream, Position),
        Start = ""
    ;   format(string(Start), '~W', [First, [quoted(true), module(Module), fullstop(true)]])
    ),
    read_string(Stream, _, Rest),
    Above is Line - 1,
    format(string(Text), '~*c~w~w', [Above, 0'\n, Start, Rest]).

:- multifile prolog:message//1.

prolog:message(chrg(occupied(Module, File))) -->
    [ 'The grammar was not loaded: module ~q already holds ~w.'-[Module, File], nl,
      'Give it a module of its own, with load_files(Name:File, []).' ].
prolog:message(chrg(refused(Problems))) -->
    [ 'The grammar was not loaded.' ],
    problem_lines(Problems).
prolog:message(chrg(problem(File, Line, Written, Message))) -->
    [ '~w:~d: ~w'-[File, Line, Message], nl, '    ~w'-[Written] ].

problem_lines([]) -->
    [].
problem_lines([Problem|Problems]) -->
    [nl],
    prolog:message(chrg(Problem)),
    problem_lines(Problems).

:- multifile user:term_expansion/2.
:- dynamic user:term_expansion/2.

user:term_expansion(Term, Terms) :-
    callable(Term),
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    starts_grammar(Term, Module),
    expand_grammar(Term, Module, Terms).
