:- module(chrg_state,
          [ with_state/1,               % :Goal
            remember/1,                 % +Fact
            recall/1,                   % ?Fact
            forget/1,                   % +Fact
            scratch_module/1,           % -Module
            call_in_grammar/1           % +Goal
          ]).
:- use_module(library(modules), [in_temporary_module/3]).
:- autoload(library(error), [existence_error/2]).

/** <module> The state of one compilation

The stages of the translator pass their results on as *facts*, which they add with remember/1,
look up with recall/1 and remove with forget/1. fact/2 declares every such fact.

Each compilation has two temporary modules, so compilations may nest or run in several threads,
and one that is refused leaves nothing behind. One module holds the facts. The other, the
*scratch module*, holds the grammar's own Prolog clauses and operators, so that `where` goals,
directives and expansion hooks can run at compile time. The backtrackable global variable
`chrg_state` is state(FactsModule, ScratchModule).
*/

:- meta_predicate with_state(0).

%!  fact(?Fact, ?Writers) is nondet.
%
%   The table of facts. Writers lists the files that add Fact, and the comment above each
%   row gives its meaning. An Origin is the position of a term in a source (diagnostics.pl). An
%   Arity is that of a predicate or a CHR constraint, so it counts a symbol's two boundaries.

%%% The options of the compilation (compile_grammar/4)

% The result is terms to load, so they may refer to this compilation and to source lines.
fact(for_loading, [compiler]).
% The result is the text of a CHR program.
fact(as_text, [compiler]).
% The grammar sees the predicates and operators of Module.
fact(inherit(_Module), [compiler]).
% Rules that could loop report each firing to Module.
fact(watcher(_Module), [compiler]).
% All rules report their firings, and the symbols that they post, to Module.
fact(tracer(_Module), [compiler]).
% The author's compile-time goals run as call(Wrapper, Goal).
fact(goal_wrapper(_Wrapper), [compiler]).
% Finder finds the files that the sources name, in place of find_file/3 of files.pl.
fact(file_finder(_Finder), [compiler]).

%%% Sources

% The sources are numbered from 0 as they are opened. Included files are sources too.
fact(source(_Number, _Name), [reader]).
% The text of a source, without its invisible characters.
fact(source_text(_Number, _Text), [reader]).
% Another file was read. File is a path, or loaded_by(Loadable, Path) for a module's files.
fact(depends_on(_File), [files]).

%%% Declarations and grammar options

% A grammar symbol, and the number of its attributes.
fact(symbol(_Name, _Attributes), [declarations]).
% A CHR constraint, which may be a symbol. Origin is `predefined` for the system's own.
fact(constraint(_Name, _Arity, _Origin), [declarations, program]).
% The name of a symbol or a constraint that the translator has added.
fact(added_name(_Name), [declarations]).
% The declared modes of a constraint. A symbol's first two are the placeholder `boundary`.
fact(modes(_Name, _Arity, _Modes), [declarations]).
% A symbol that is named like a predicate that Prolog needs, and so is posted as Hidden.
fact(renamed_symbol(_Name, _Arity, _Hidden), [declarations]).
% An abducible or its negation. Eager is the option compact_abduction at its declaration.
fact(abducible(_Name, _Arity, _Eager), [declarations]).
% A chr_option, chr_type or chr_declaration, to be passed on to the CHR compiler.
fact(chr_directive(_Directive, _Origin), [declarations]).
% The current value of a chrg_option that the grammar has set.
fact(option_set(_Name, _Value), [declarations]).
% The source being read has asked for CHR's full optimisation or for integer boundaries.
fact(source_wants_optimisation, [declarations]).
% A Prolog flag that is to hold while the grammar runs.
fact(run_flag(_Flag, _Value), [directives]).
% The value of the flag double_quotes with which queries are read.
fact(query_quotes(_Quotes), [sources]).

%%% Rules, clauses and directives, each in source order

% A rule, or a marker between rules. sources.pl lists the forms of Item.
fact(item(_Item), [compiler, declarations, directives, sources]).
% A chrg_longest/1 directive, whose rules wait for the end of the grammar.
fact(longest_match(_Names, _Origin), [sources]).
% A clause or a directive to be loaded ahead of the compiled rules.
fact(prolog_term(_Term), [directive_effects, sources]).
% A directive to be run when all the rest has loaded.
fact(after_loading(_Directive), [directive_effects, directives]).
% The grammar has clauses for this predicate, the first of them at Origin.
fact(defined(_Name, _Arity, _Origin), [sources]).
% The compiled grammar already imports load_time.pl.
fact(uses_load_time, [directive_effects]).
% The grammar gets the system's rules for Purpose, which is `assumptions` or `removal`.
fact(needs_rules_for(_Purpose), [program]).

%%% Problems, and checks that wait for the end of the grammar

% An error, which keeps the grammar from loading. diagnostic_messages.pl words each Problem.
fact(problem(_Origin, _Problem), [diagnostics]).
% A likely mistake, which does not keep it from loading.
fact(warning(_Origin, _Problem), [diagnostics]).
% The term at Origin has an error, so its rules are left out of the CHR program.
fact(faulty_origin(_Origin), [compiler]).
% A rule uses Term, not yet declared or defined, as a `head` or a `goal`. May become an error.
fact(unknown_name(_Use, _Term, _Origin), [name_checks]).
% A rule or a clause calls Goal, which is not yet defined. May become a warning.
fact(unresolved_call(_Goal, _Origin), [warnings]).
% A directive was deferred because the predicate Indicator was not yet defined.
fact(directive_needs(_Indicator, _Origin), [directive_effects]).
% The grammar has turned off warnings about singleton variables.
fact(allows_singletons, [warnings]).

%%% Rule tables (tables.pl)

% A rule template, with its variant_sha1/2 and its number, counted from 1.
fact(template(_Digest, _Number, _Template), [rule_templates]).
% How many templates there are.
fact(template_count(_Count), [rule_templates]).
% A constraint that the rules of some table match, and its number, counted from 0.
fact(table_constraint(_Name, _Arity, _Number), [table_constraints]).
% A distinct head of the templates of a table, with its variant_sha1/2 and its id.
fact(head_pattern(_Digest, _Table, _PatternId, _ConstraintAndSlots), [tables]).
% For each head of a template, in order, a pair of its pattern's id and its occurrence.
fact(occurrences(_TemplateId, _Pairs), [tables]).

%%% The code that CHR has generated (partner_indexing.pl)

% CHR keeps symbols in the global variable Name, as a list or a hash table, as Layout says.
fact(chr_store(_Name, _Symbol, _Layout), [chr_code_analysis]).
% One such variable that every stored instance of Symbol enters.
fact(main_store(_Symbol, _Name), [chr_code_analysis]).
% The grammar's own goals search the store for Symbol, by find_constraint/1 or the like.
fact(looked_up(_Symbol), [partner_indexing]).

%!  with_state(:Goal) is semidet.
%
%   Run Goal once, as a new compilation with no facts and an empty scratch module.

with_state(Goal) :-
    in_temporary_module(Facts, set_module(Facts:base(system)),
                        chrg_state:with_facts(Facts, Goal)).

with_facts(Facts, Goal) :-
    forall(( fact(Fact, _), functor(Fact, Name, Arity) ), dynamic(Facts:Name/Arity)),
    in_temporary_module(Scratch, true, chrg_state:with_modules(Facts, Scratch, Goal)).

with_modules(Facts, Scratch, Goal) :-
    (   nb_current(chrg_state, Outer)
    ->  true
    ;   Outer = []
    ),
    b_setval(chrg_state, state(Facts, Scratch)),
    once(Goal),
    b_setval(chrg_state, Outer).

%!  remember(+Fact) is det.
%!  recall(?Fact) is nondet.
%!  forget(+Fact) is det.
%
%   Add a fact to the running compilation, look facts up in the order in which they were added,
%   or remove all that unify with Fact.
%
%   @error existence_error(compilation_fact, Name/Arity) if fact/2 does not declare Fact.

remember(Fact) :-
    facts_module(Fact, Facts),
    assertz(Facts:Fact).

recall(Fact) :-
    facts_module(Fact, Facts),
    call(Facts:Fact).

forget(Fact) :-
    facts_module(Fact, Facts),
    retractall(Facts:Fact).

facts_module(Fact, Facts) :-
    (   fact(Fact, _)
    ->  b_getval(chrg_state, state(Facts, _))
    ;   functor(Fact, Name, Arity),
        existence_error(compilation_fact, Name/Arity)
    ).

%!  scratch_module(-Module) is det.
%
%   Module holds the Prolog clauses of the grammar that have been read so far.

scratch_module(Module) :-
    b_getval(chrg_state, state(_, Module)).

%!  call_in_grammar(+Goal) is semidet.
%
%   Run a goal that the grammar's author wrote, once, in the scratch module. If the compilation
%   has a goal_wrapper, by which a caller can limit such goals, Goal runs inside it.

call_in_grammar(Goal) :-
    scratch_module(Module),
    (   recall(goal_wrapper(Wrapper))
    ->  once(call(Wrapper, Module:Goal))
    ;   once(Module:Goal)
    ).
