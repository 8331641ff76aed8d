:- module(chrg_compiler,
          [ compile_grammar/4,          % +Sources, +Module, :Options, -Outcome
            grammar_chr_text/3          % +Sources, :Options, -Outcome
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- autoload(library(listing), [portray_clause/3]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(sources).
:- use_module(checks).
:- use_module(warnings).
:- use_module(modes, [is_tuned/0]).
:- use_module(program).
:- use_module(safeguards).
:- use_module(own_names).
:- use_module(chr_compiler).

/** <module> From sources to Prolog clauses

    sources.pl       reads terms, with reader.pl, directives.pl and declarations.pl
    rules.pl         translates each rule, with heads.pl and bodies.pl
    program.pl       adds tables (shapes.pl, tables.pl, storage.pl), modes (modes.pl)
                     and the system's rules (features.pl)
    chr_compiler.pl  has CHR compile the result, and neighbours.pl narrows its searches
                     (searches.pl, routes.pl, bounds.pl)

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
%     - watcher(Module), tracer(Module): have rules report to Module (safeguards.pl)
%     - goal_wrapper(Wrapper): run the author's goals as call(Wrapper, Goal)
%     - file_finder(Finder): find the files that the sources name (files.pl)

compile_grammar(Sources, Module, Options, Outcome) :-
    with_state(translate(Sources, Module, [locating|Options], loadable_terms, Outcome)).

%!  grammar_chr_text(+Sources, +Options, -Outcome) is det.
%
%   As compile_grammar/4, but with the text of a CHR program in place of Terms.

grammar_chr_text(Sources, Options, Outcome) :-
    with_state(translate(Sources, user, [as_text|Options], program_text, Outcome)).

translate(Sources, Module, Options, Finish, Outcome) :-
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
    ->  call(Finish, Program, Clauses, Result),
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
    ;   forall(member(Origin, Origins), remember(faulty(Origin))),
        findall(Item, ( recall(item(Item)), \+ ( Item = _-At, recall(faulty(At)) ) ), Items),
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
    ( is_tuned -> Optimise = true ; Optimise = false ),
    append([ [ (:- style_check(-discontiguous)), (:- style_check(-singleton)),
               (:- style_check(-no_effect)), (:- use_module(library(chr/chr_runtime)))
             ],
             ['$chrg_beat'|Prolog],
             [ (:- set_prolog_flag(generate_debug_info, false)),
               (:- set_prolog_flag(optimise, Optimise))
             ],
             Clauses, Generated, Last
           ], Terms),
    with_own_names(Terms, Loadable).

program_text(program(Prolog, Chr, Generated, Last), _, Text) :-
    pairs_keys(Chr, ChrTerms),
    Header = [ (:- encoding(utf8)), (:- use_module(library(chr))),
               (:- use_module(library(chrg/operators))),
               (:- style_check(-discontiguous)), (:- style_check(-singleton))
             ],
    findall((:- set_prolog_flag(Flag, Value)), recall(run_flag(Flag, Value)), Flags),
    maplist(once_loaded, Flags, Setting),
    maplist(once_loaded, Last, Ending),
    scratch_module(Module),
    with_output_to(string(Text),
                   forall(( member(Part, [Header, Prolog, ChrTerms, Generated, Setting, Ending]),
                            Part \== []
                          ),
                          ( maplist(write_program_term(Module), Part), nl ))).

% library(chr) compiles at the end of the file.
once_loaded((:- Directive), (:- Initialization)) :-
    (   functor(Directive, initialization, _)
    ->  Initialization = Directive
    ;   Initialization = initialization(Directive)
    ).

write_program_term(Module, Term) :-
    (   Term = (_ :- _)
    ->  portray_clause(current_output, Term, [module(Module)])
    ;   \+ \+ ( term_variables(Term, Variables),
                term_singletons(Term, Singletons),
                maplist(anonymous, Singletons, Anonymous),
                exclude(among(Singletons), Variables, Shared),
                foldl(lettered, Shared, Names, 0, _),
                append(Anonymous, Names, All),
                write_spaced(Term, [ quoted(true), module(Module), spacing(next_argument),
                                     variable_names(All)
                                   ])
              )
    ).

anonymous(Variable, '_' = Variable).

among(Variables, Variable) :-
    member(Other, Variables),
    Other == Variable.

lettered(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), '~W', ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

% The operators that divide a rule get spaces around them.
write_spaced(Term, Options) :-
    write_part(Term, 1200, [fullstop(true), nl(true)], Options).

write_part((:- Directive), 1200, End, Options) :-
    !,
    write(':- '),
    write_part(Directive, 1199, End, Options).
write_part(Term, Priority, End, Options) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    memberchk(Name-Own, [(@)-1200, (pragma)-1190, (==>)-1180, (<=>)-1180, ('|')-1105, (\)-1100]),
    Own =< Priority,
    !,
    Inner is Own - 1,
    write_part(Left, Inner, [], Options),
    format(' ~w ', [Name]),
    write_part(Right, Inner, End, Options).
write_part(Term, Priority, End, Options) :-
    append(End, [priority(Priority)|Options], All),
    write_term(Term, All).
