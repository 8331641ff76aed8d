:- module(chrg_compiler,
          [ compile_grammar/4,          % +Sources, +Module, :Options, -Outcome
            grammar_chr_text/3          % +Sources, :Options, -Outcome
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(sources).
:- use_module(name_checks).
:- use_module(warnings).
:- use_module(modes, [wants_optimisation/0]).
:- use_module(program).
:- use_module(instrumentation).
:- use_module(shadowed_builtins).
:- use_module(chr_compiler).
:- use_module(chr_text).

/** <module> From sources to Prolog clauses

    sources.pl       reads terms, with reader.pl, directives.pl and declarations.pl
    rules.pl         translates each rule, with heads.pl and bodies.pl
    program.pl       adds tables (rule_templates.pl, tables.pl, table_constraints.pl), modes (modes.pl)
                     and the system's rules (system_rules.pl)
    chr_compiler.pl  has CHR compile the result, and partner_indexing.pl narrows its searches
                     (chr_code_analysis.pl, search_plans.pl, inequalities.pl)

Nothing is loaded here, so a grammar with a problem never half-loads.
*/

%!  compile_grammar(+Sources, +Module, +Options, -Outcome) is det.
%
%   Sources lists source(Name, Folder, Text). Outcome is compiled(Terms, Files),
%   with the terms to load into Module and the other files that were read, or
%   refused(Problems), a list of problem(File, Line, Written, Message). Among Terms
%   is a fact '$chrg_warning'/4, with the same arguments, for each warning. Options:
%
%     - inherit(Module): see the predicates, operators and flags of Module
%     - watcher(Module), tracer(Module): have rules report to Module (instrumentation.pl)
%     - goal_wrapper(Wrapper): run the author's goals as call(Wrapper, Goal)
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
    set_current_term(at(0, 1, 0, 0), []),
    read_sources(Sources),
    check_names,
    check_calls,
    drop_faulty_rules,
    (   once(( \+ has_problems ; may_have_chr_problems )),
        grammar_program(Module, Program),
        arg(2, Program, Chr),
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

% The CHR compiler can then report on the rest.
drop_faulty_rules :-
    findall(Origin, recall(problem(Origin, _)), Origins),
    (   Origins == []
    ->  true
    ;   forall(member(Origin, Origins), remember(faulty_origin(Origin))),
        findall(Item, ( recall(item(Item)), \+ ( Item = _-At, recall(faulty_origin(At)) ) ), Items),
        forget(item(_)),
        forall(member(Item, Items), remember(item(Item)))
    ).

% All else that the CHR compiler would reject has been checked already.
may_have_chr_problems :-
    (   recall(chr_directive(_, _))
    ;   recall(modes(_, _, _))
    ).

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

loadable_terms(program(Prolog0, _, Generated, Last), Clauses0, Loadable) :-
    maplist(stoppable_clause, Prolog0, Prolog),
    maplist(stoppable_clause, Clauses0, Clauses),
    ( wants_optimisation -> Optimise = true ; Optimise = false ),
    append([ [ (:- style_check(-discontiguous)), (:- style_check(-singleton)),
               (:- style_check(-no_effect)), (:- use_module(library(chr/chr_runtime)))
             ],
             ['$chrg_beat'|Prolog],
             [ (:- set_prolog_flag(generate_debug_info, false)),
               (:- set_prolog_flag(optimise, Optimise))
             ],
             Clauses, Generated, Last
           ], Terms),
    shadow_builtins(Terms, Loadable).
