:- module(chrg_compiler,
          [ compile_grammar/4,          % +Sources, +Module, :Options, -Outcome
            grammar_chr_text/3          % +Sources, :Options, -Outcome
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(sources).
:- use_module(name_checks).
:- use_module(warnings).
:- use_module(modes, [wants_optimisation/0]).
:- use_module(program).
:- use_module(instrumentation).
:- use_module(shadowed_builtins).
:- use_module(chr_compiler).
:- use_module(chr_text).

/** <module> The translator's entry points: from sources to Prolog clauses

This module runs the stages of translation, which the module comment of library(chrg) lists in
order. It loads nothing into the grammar's module. It returns the terms for its caller to load,
so a grammar with an error is never partly loaded.
*/

%!  compile_grammar(+Sources, +Module, +Options, -Outcome) is det.
%
%   Compile Sources, a list of source(Name, Folder, Text), as one grammar. Outcome is one of:
%
%     - compiled(Terms, Files): the terms to load into Module, and the other files that were
%       read (see files.pl)
%     - refused(Problems): a list of problem(File, Line, Written, Message), where Written is the
%       text of the term at fault
%
%   Among Terms is a fact '$chrg_warning'(File, Line, Written, Message) for each warning.
%   Options is a list of:
%
%     - inherit(Module): see the predicates, operators and double_quotes flag of Module
%     - watcher(Module), tracer(Module): have rules report to Module (instrumentation.pl)
%     - goal_wrapper(Wrapper): run the author's compile-time goals as call(Wrapper, Goal)
%     - file_finder(Finder): find the files that the sources name (files.pl)

compile_grammar(Sources, Module, Options, Outcome) :-
    with_state(translate(Sources, Module, [for_loading|Options], Outcome)).

%!  grammar_chr_text(+Sources, +Options, -Outcome) is det.
%
%   As compile_grammar/4, but with the text of a CHR program in place of Terms.

grammar_chr_text(Sources, Options, Outcome) :-
    with_state(translate(Sources, user, [as_text|Options], Outcome)).

translate(Sources, Module, Options, Outcome) :-
    prepare_scratch_module(Options),
    maplist(remember, Options),
    whole_grammar_origin(Origin),
    set_current_term(Origin, []),
    read_sources(Sources),
    check_names,
    check_calls,
    drop_faulty_rules,
    (   once(( \+ has_problems ; may_have_chr_problems )),
        grammar_program(Module, Program),
        Program = program(_, Chr, _, _),
        compile_chr(Module, Chr, Clauses),
        \+ has_problems
    ->  (   recall(as_text)
        ->  program_text(Program, Result)
        ;   loadable_terms(Program, Clauses, Result)
        ),
        findall(File, recall(depends_on(File)), Read),
        sort(Read, Files),
        Outcome = compiled(Result, Files)
    ;   problem_reports(Problems),
        Outcome = refused(Problems)
    ).

% Leave out the rules that have errors, so that the CHR compiler can still check the others.
drop_faulty_rules :-
    findall(Origin, recall(problem(Origin, _)), Origins),
    (   Origins == []
    ->  true
    ;   forall(member(Origin, Origins), remember(faulty_origin(Origin))),
        findall(Item, ( recall(item(Item)), \+ ( Item = _-At, recall(faulty_origin(At)) ) ), Items),
        forget(item(_)),
        forall(member(Item, Items), remember(item(Item)))
    ).

% A grammar that already has errors goes through the CHR compiler only if that could find more.
% It can only in CHR's own directives, modes and types, as the rest has been checked.
may_have_chr_problems :-
    (   recall(chr_directive(_, _))
    ;   recall(modes(_, _, _))
    ).

% Give the scratch module (state.pl) the predicates and operators that a grammar starts with.
prepare_scratch_module(Options) :-
    scratch_module(Scratch),
    (   memberchk(inherit(Module), Options)
    ->  set_module(Scratch:base(Module)),
        current_prolog_flag(Module:double_quotes, Quotes),
        set_prolog_flag(Scratch:double_quotes, Quotes)
    ;   set_module(Scratch:base(system))
    ),
    Scratch:use_module(library(chr/chr_runtime)),
    module_property(chrg_operators, exported_operators(Operators)),
    forall(member(op(Priority, Type, Name), Operators), op(Priority, Type, Scratch:Name)).

%!  loadable_terms(+Program, +Clauses, -Loadable) is det.
%
%   Loadable is the whole compiled grammar in loading order. Program comes from program.pl, and
%   Clauses are what CHR has made of its rules.

loadable_terms(program(Written, _, Generated, Final), Clauses0, Loadable) :-
    maplist(stoppable_clause, Written, Prolog),
    maplist(stoppable_clause, Clauses0, Clauses),
    ( wants_optimisation -> Optimise = true ; Optimise = false ),
    append([ [ (:- style_check(-discontiguous)), (:- style_check(-singleton)),
               (:- style_check(-no_effect)), (:- use_module(library(chr/chr_runtime)))
             ],
             ['$chrg_beat'|Prolog],
             [ (:- set_prolog_flag(generate_debug_info, false)),
               (:- set_prolog_flag(optimise, Optimise))
             ],
             Clauses, Generated, Final
           ], Terms),
    shadow_builtins(Terms, Loadable).
