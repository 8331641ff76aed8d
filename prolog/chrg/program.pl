:- module(chrg_program,
          [ grammar_program/2           % +Module, -Program
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics, [warning_reports/1]).
:- use_module(declarations).
:- use_module(system_rules).
:- use_module(rules, [chr_rule/2]).
:- use_module(modes).
:- use_module(table_constraints).
:- use_module(tables).
:- use_module(goal_terms).

/** <module> Assembling the CHR program

When the sources have been read, this module gathers the facts of the compilation into one
program. To the author's rules it adds the tables, the system's rules, CHR's options and the
declarations of all constraints. It also generates the clauses that runtime.pl relies on.
*/

%!  grammar_program(+Module, -Program) is det.
%
%   Program is program(Prolog, Chr, Generated, Final), whose parts are loaded in this order:
%
%     - Prolog: the author's clauses and directives, and the imports of the run time
%     - Chr: a list of Term-Origin for the CHR compiler, where Origin is `predefined` for the
%       system's own terms
%     - Generated: the clauses that the system adds
%     - Final: the directives that must run after all the rest has loaded

grammar_program(Module, program(Prolog, Chr, Generated, Final)) :-
    atom_concat('$chrg_index_', Module, IndexName),
    findall(Item, recall(item(Item)), Items0),
    gather_tables(Items0, Items),
    include(is_table, Items, Tables),
    maplist(table_templates, Tables, TemplateLists),
    append(TemplateLists, Templates),
    note_table_constraints(Templates),
    findall(Rule,
            ( member(Rule-_, Items) ; member(_-template(_, _, Rule), Templates) ),
            AuthorRules),
    note_system_rules(AuthorRules),
    boundary_modes(AuthorRules, Modes),
    findall(Rule-Origin, program_rule(Items, Templates, IndexName, Modes, Rule, Origin), Rules),
    findall(Term, chr_term(Rules, IndexName, Modes, Term), Chr),
    findall(Term, recall(prolog_term(Term)), Prolog, Imports),
    findall((:- Import), import(Import), Imports),
    findall(Clause, ( generated_clause(IndexName, Clause) ; indexed_fact(Modes, Clause) ),
            Generated, TableClauses),
    foldl(table_clauses, Tables, TableClauses, []),
    findall(Term, recall(after_loading(Term)), Final).

is_table(table(_, _)).

% Decide which of the system's rules the grammar needs, and declare their constraints. A grammar
% that asks for integer boundaries gets rules for removal only if it mentions removal.
note_system_rules(Rules) :-
    (   uses_assumptions(Rules)
    ->  remember(needs_rules_for(assumptions)),
        forall(assumption_constraint(Constraint), add_system_constraint(Constraint))
    ;   true
    ),
    (   recall(abducible(_, _, _))
    ->  add_system_constraint(compact_abducibles)
    ;   true
    ),
    (   ( option(boundaries, Type), memberchk(Type, [auto, any]) ; mentions_removal(Rules) )
    ->  remember(needs_rules_for(removal))
    ;   true
    ).

add_system_constraint(Constraint) :-
    (   is_constraint(Constraint)
    ->  true
    ;   functor(Constraint, Name, Arity),
        remember(constraint(Name, Arity, predefined))
    ).

% A rule or a clause uses an assumption constraint, and the grammar does not define that itself.
uses_assumptions(Rules) :-
    (   member(rule(_, Kept, Removed, _, Body, _), Rules),
        ( member(Used#_, Kept) ; member(Used#_, Removed) ; called_goal(Body, Used) )
    ;   recall(prolog_term((_ :- Body))),
        called_goal(Body, Used)
    ),
    assumption_constraint(Used),
    \+ is_constraint(Used),
    functor(Used, Name, Arity),
    \+ recall(defined(Name, Arity, _)),
    !.

mentions_removal(Rules) :-
    (   member(Term, Rules)
    ;   recall(prolog_term((_ :- Term)))
    ),
    sub_term(Part, Term),
    callable(Part),
    functor(Part, Name, _, _),
    memberchk(Name, [remove_constraint, remove_all_constraints, acceptc]),
    !.

%!  program_rule(+Items, +Templates, +IndexName, +Modes, -Rule, -Origin) is nondet.
%
%   Enumerate the rules of the program in order. The rules for assumptions and compaction stand
%   at end_of_CHRG_source, or else after the author's. Those for removal come last.

program_rule(Items0, _, IndexName, Modes, Rule, Origin) :-
    (   memberchk(system_rules, Items0)
    ->  Items = Items0
    ;   append(Items0, [system_rules], Items)
    ),
    member(Item, Items),
    item_rule(Item, IndexName, Modes, Rule, Origin).
program_rule(_, Templates, _, _, Rule, predefined) :-
    (   discard_rule(Templates, Rule)
    ;   is_removable(Constraint),
        removal_rule(Constraint, Rule)
    ).

item_rule(Rule-Origin, _, _, Rule, Origin).
item_rule(table(Table, Rows), IndexName, Modes, Rule, predefined) :-
    table_templates(table(Table, Rows), Templates),
    table_rule(IndexName, Table, Templates, Modes, Rule).
item_rule(system_rules, _, _, Rule, predefined) :-
    (   recall(needs_rules_for(assumptions)),
        assumption_rule(Rule)
    ;   findall(abducible(Name, Arity, Eager), recall(abducible(Name, Arity, Eager)), Abducibles),
        compaction_rule(Abducibles, Rule)
    ).

% Constraint needs a removal rule, for remove_constraint/1, for compaction or for assumptions.
is_removable(Constraint) :-
    declared(Constraint),
    functor(Constraint, Name, Arity),
    once(( recall(needs_rules_for(removal))
         ; recall(abducible(Name, Arity, _))
         ; recall(needs_rules_for(assumptions)), assumption_constraint(Constraint)
         )).

declared(Constraint) :-
    recall(constraint(Name, Arity, _)),
    functor(Constraint, Name, Arity).

%!  chr_term(+Rules, +IndexName, +Modes, -TermAndOrigin) is multi.
%
%   Enumerate the terms for the CHR compiler in order: the default options, the author's CHR
%   directives, the declarations of constraints, and the rules.

chr_term(_, _, _, (:- chr_option(Name, Value))-predefined) :-
    default_option(Name, Value).
chr_term(_, _, _, (:- Directive)-Origin) :-
    recall(chr_directive(Given, Origin)),
    (   Directive = Given
    ;   memberchk(Given, [chr_option(debug, off), chr_option(optimize, full)]),
        optimiser_setting(Name, Value),
        \+ recall(chr_directive(chr_option(Name, _), _)),
        Directive = chr_option(Name, Value)
    ).
chr_term(_, _, Modes, (:- chr_constraint(Declaration))-Origin) :-
    recall(constraint(Name, Arity, Origin)),
    argument_modes(Modes, Name/Arity, ArgumentModes),
    stored_declaration(Name, ArgumentModes, Declaration).
chr_term(Rules, _, _, (:- chr_constraint(Declaration))-predefined) :-
    internal_constraint(Head, Declaration),
    once(( member(rule(_, _, Removed, _, _, _)-_, Rules), memberchk(Head#_, Removed) )).
chr_term(Rules, IndexName, _, Term-Origin) :-
    member(Rule-Origin, Rules),
    stored_rule(IndexName, Rule, Stored),
    chr_rule(Stored, Term).

default_option(debug, off).
default_option(optimize, off) :-
    \+ wants_optimisation.
default_option(Name, Value) :-
    optimiser_setting(Name, Value).

% Options that are set by default, and again after any option that turns on the optimiser, since
% that resets them. Guard simplification can take minutes. Mixed stores let CHR index the
% boundaries of symbols whose attributes may be unbound, but it cannot compile them for
% dense_int.
optimiser_setting(guard_simplification, off).
optimiser_setting(mixed_stores, on) :-
    \+ wants_optimisation,
    \+ ( recall(modes(_, _, Modes)), member(Mode, Modes), Mode == +dense_int ).

% The system's own constraints, with their declarations. Each is declared only if a rule removes
% it.
internal_constraint('$chrg_settle', '$chrg_settle'/0).
internal_constraint('$chrg_remove'(_), '$chrg_remove'/1).
internal_constraint('$chrg_discard'(_, _), '$chrg_discard'(?(any), +(any))).
internal_constraint('$chrg_watch'(_, _), '$chrg_watch'(+(any), +(any))).

import(use_module(library(chrg/operators))).
import(use_module(library(chrg/runtime), [])).
import(use_module(library(chrg/table_runtime))) :-
    once(recall(table_constraint(_, _, _))).

% '$chrg_indexed'/3 lists the symbols that are declared to have ground boundaries, so that a
% query which posts one without them can be refused.
indexed_fact(_, (:- dynamic('$chrg_indexed'/3))).
indexed_fact(Modes, '$chrg_indexed'(Constraint, From, To)) :-
    recall(symbol(Name, Attributes)),
    functor(Symbol, Name, Attributes),
    symbol_constraint(Symbol, From, To, Constraint),
    functor(Constraint, Name, Arity),
    \+ recall(renamed_symbol(Name, Arity, _)),
    argument_modes(Modes, Name/Arity, [Mode|_]),
    Mode \== (?).

%!  generated_clause(+IndexName, -Clause) is multi.
%
%   The clauses that the system adds: parse/1 and the like, unless the grammar has its own; the
%   facts that runtime.pl describes; and the predicates that connect tables to their run time.

generated_clause(_, (Head :- context_module(Module), chrg_runtime:Goal)) :-
    member(Head, [ parse(_), accept(_), acceptc(_), find_constraint(_), remove_constraint(_),
                   remove_all_constraints, remove_all_constraints(_), chrg_option(_, _)
                 ]),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    \+ recall(defined(Name, Arity, _)),
    \+ is_constraint(Head),
    Goal =.. [Name, Module|Arguments].
generated_clause(_, (:- dynamic('$chrg_option'/2))).
generated_clause(_, '$chrg_option'(Name, Value)) :-
    member(Name, [show_text, verbose_AG]),
    option(Name, Value).
generated_clause(_, (:- dynamic('$chrg_warning'/4))).
generated_clause(_, '$chrg_warning'(File, Line, Written, Message)) :-
    warning_reports(Reports),
    member(problem(File, Line, Written, Message), Reports).
generated_clause(_, '$chrg_query_quotes'(Quotes)) :-
    recall(query_quotes(Quotes)).
generated_clause(_, '$chrg_flags'(Flags)) :-
    findall(Flag-Value, recall(run_flag(Flag, Value)), Flags).
generated_clause(_, '$chrg_removable') :-
    recall(needs_rules_for(removal)).
generated_clause(_, '$chrg_symbol'(Symbol, From, To, Constraint)) :-
    recall(symbol(Name, Attributes)),
    functor(Symbol, Name, Attributes),
    symbol_constraint(Symbol, From, To, Constraint).
generated_clause(_, '$chrg_stored_as'(Constraint, Stored)) :-
    declared(Constraint),
    stored_as(Constraint, Stored, _).
generated_clause(_, '$chrg_posted_as'(Constraint, Goal)) :-
    declared(Constraint),
    posted_as(Constraint, Goal).
generated_clause(IndexName, Clause) :-
    declared(Constraint),
    posting_clause(IndexName, Constraint, Clause).
generated_clause(_, Clause) :-
    once(recall(table_constraint(_, _, _))),
    member(Clause, [ ( '$chrg_fire'(IndexName, Table, Serial) :-
                           context_module(Module),
                           chrg_table_runtime:fire(Module, IndexName, Table, Serial) ),
                     ( '$chrg_join'(none, _, _, _) :- fail )
                   ]).
