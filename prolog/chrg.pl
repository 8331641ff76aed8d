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

A grammar *symbol* is a CHR constraint whose first two arguments are its *boundaries*, the
positions in the input at which it starts and ends. Its other arguments are its *attributes*.
The last rule above therefore means

    noun(I, J), verb(J, K), noun(K, L) ==> sentence(I, L).

This file hooks into Prolog's loader. At a file's first declaration or rule, it takes the rest
of the file, translates it, and hands Prolog the resulting clauses. If there are errors, it
reports them all and hands Prolog nothing. The grammar's module gets parse/1, accept/1,
acceptc/1, find_constraint/1, remove_constraint/1 and remove_all_constraints/0,1. A module
holds one grammar.

## The stages of translation

The translator is in the folder chrg/, where compiler.pl runs these stages in order.

  1. Read. sources.pl takes each term from reader.pl (which uses invisible.pl) and classifies
     it as a rule, a clause or a directive. directives.pl passes a directive on to
     declarations.pl, to files.pl if it loads a file, or else to directive_effects.pl, which
     runs it. user_prefix.pl resolves `user:` in goals. shorthand.pl and longest.pl rewrite this
     library's additions to the notation into ordinary rules.
  2. Translate each rule, as soon as it is read. rules.pl turns it into CHR rules with heads.pl
     and bodies.pl. instrumentation.pl adds code for error locations and tracing, and
     rule_templates.pl separates the rule's constants from the rest of it.
  3. Check what can only be known at the end: name_checks.pl finds errors, and warnings.pl
     likely mistakes.
  4. Assemble the CHR program. program.pl has long runs of rules, such as a dictionary, turned
     into indexed tables (tables.pl, table_constraints.pl), and adds mode declarations
     (modes.pl) and the rules for assumptions, abduction and removal (system_rules.pl).
  5. Compile that program to Prolog clauses with library(chr), in chr_compiler.pl.
  6. Index. partner_indexing.pl rewrites those clauses to find symbols by position, using
     chr_code_analysis.pl, search_plans.pl and inequalities.pl.
  7. Output. compiler.pl gives the terms to load, adjusted by instrumentation.pl and
     shadowed_builtins.pl, or has chr_text.pl write the program of stage 4 as text.

All stages share state.pl, which declares the facts that they pass on, and diagnostics.pl, which
collects errors and warnings. These are worded in diagnostic_messages.pl and
exception_messages.pl. operators.pl and goal_terms.pl are helpers.

## The run time

A compiled grammar needs neither the translator nor the CHR compiler. It uses operators.pl and:

  - runtime.pl, for parse/1 and the other predicates that every grammar gets
  - positions.pl, for the indexes of stage 6
  - table_runtime.pl, to fire the rules of tables
  - load_time.pl, to run its directives and load its modules
*/

% A grammar that is loaded into `user` may redefine ignore/1 or the like. The translator's
% modules inherit from `system` instead, so that they never see such a definition.
:- forall(( module_property(Module, file(_)),
            ( Module == chrg ; sub_atom(Module, 0, _, _, chrg_) )
          ),
          set_module(Module:base(system))).

%!  starts_grammar(+Term, +Module) is semidet.
%
%   The file that is being loaded into Module is a grammar from Term on.

starts_grammar(Term, Module) :-
    current_op(_, _, Module:(::>)),
    module_property(Module, class(user)),
    (   is_grammar_term(Term)
    ->  true
    ;   may_precede_grammar(Term),
        prolog_load_context(file, File),
        % Reading a file here would overwrite the loader's record of the position of Term.
        setup_call_cleanup(engine_create(true, mentions_notation(File), Engine),
                           engine_next(Engine, _),
                           engine_destroy(Engine))
    ).

%!  mentions_notation(+File) is nondet.
%
%   The text of File contains something that is peculiar to CHR Grammars.

mentions_notation(File) :-
    exists_file(File),
    read_file_to_string(File, Bytes, [encoding(octet)]),
    member(Marker, ["::>", "<:>", "chrg_symbol", "library(chrg)"]),
    sub_string(Bytes, _, _, _, Marker).

%!  is_grammar_term(+Term) is semidet.
%
%   Term can only belong to a grammar. That includes `:- compile(chrg)`, by which grammars load
%   Christiansen's implementation, but not the directive that loads this library.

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
                (chr_constraints)/1, chrg_longest/1, end_of_CHRG_source/0
              ]).

%!  may_precede_grammar(+Term) is semidet.
%
%   Term may open a grammar, but is also found in plain CHR programs.

may_precede_grammar(Term) :-
    memberchk(Term, [ (:- chr_constraint(_)), (:- chr_option(_, _)), (:- chr_type(_)),
                      (:- include(_)), (_ @ _), (_ pragma _), (_ ==> _), (_ <=> _)
                    ]).

%!  expand_grammar(+First, +Module, -Terms) is det.
%
%   Terms are the compiled form of the file being loaded, from the term First to its end. If the
%   grammar is refused, the reason is printed and Terms is [].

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
                FlagDirectives),
        append(Compiled, FlagDirectives, Terms),
        forall(member('$chrg_warning'(In, Line, Written, Message), Compiled),
               print_message(warning, chrg(problem(In, Line, Written, Message))))
    ;   print_message(error, chrg(Outcome)),
        Terms = []
    ).

%!  other_grammar(+Module, -File) is semidet.
%
%   Module already holds a grammar from another file. Every grammar defines '$chrg_beat'/0.

other_grammar(Module, File) :-
    source_file(Module:'$chrg_beat', File),
    \+ prolog_load_context(source, File),
    !.

%!  rest_of_file(+First, +Module, -Text) is det.
%
%   Consume the stream that is being loaded. Text is its content from the term First on,
%   preceded by enough empty lines to keep the line numbers.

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
    LinesAbove is Line - 1,
    format(string(Text), '~*c~w~w', [LinesAbove, 0'\n, Start, Rest]).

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
