:- module(chrg_program,
          [ grammar_program/2           % +Module, -Program
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems, [warning_reports/1]).
:- use_module(declarations).
:- use_module(system_rules).
:- use_module(rules, [chr_rule/2]).
:- use_module(modes).
:- use_module(table_constraints).
:- use_module(tables).
:- use_module(goal_terms).

/** <module> Putting the CHR program together
*/

%!  grammar_program(+Module, -Program) is det.
%
%   Program is program(Prolog, Chr, Generated, Last) for the sources that have been
%   read. Prolog has the author's clauses and directives, and Last those that must
%   follow everything else. Chr lists Term-Origin for the CHR compiler, where Origin
%   is `predefined` for the system's own. Generated has the system's clauses.

grammar_program(Module, program(Prolog, Chr, Generated, Last)) :-
    atom_concat('$chrg_index_', Module, Store),
    findall(Item, recall(item(Item)), Items0),
    gather_tables(Items0, Items),
    include(is_table, Items, Tables),
    maplist(table_templates, Tables, ShapeLists),
    append(ShapeLists, Templates),
    note_table_constraints(Templates),
    findall(Rule, ( member(Rule-_, Items) ; member(_-template(_, _, Rule), Templates) ), Own),
    note_features(Own),
    boundary_modes(Own, Modes),
    findall(Rule-Origin, program_rule(Items, Templates, Store, Modes, Rule, Origin), Rules),
    findall(Term, chr_term(Rules, Store, Modes, Term), Chr),
    findall(Term, recall(prolog_term(Term)), Prolog, Imports),
    findall((:- Import), import(Import), Imports),
    findall(Clause, ( generated_clause(Store, Clause) ; indexed_fact(Modes, Clause) ),
            Generated, TableClauses),
    foldl(table_clauses, Tables, TableClauses, []),
    findall(Term, recall(after_loading(Term)), Last).

is_table(table(_, _)).

note_features(Rules) :-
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

program_rule(Items0, _, Store, Modes, Rule, Origin) :-
    (   memberchk(system_rules, Items0)
    ->  Items = Items0
    ;   append(Items0, [system_rules], Items)
    ),
    member(Item, Items),
    item_rule(Item, Store, Modes, Rule, Origin).
program_rule(_, Templates, _, _, Rule, predefined) :-
    (   discard_rule(Templates, Rule)
    ;   is_removable(Constraint),
        removal_rule(Constraint, Rule)
    ).

item_rule(Rule-Origin, _, _, Rule, Origin).
item_rule(table(Table, Rows), Store, Modes, Rule, predefined) :-
    table_templates(table(Table, Rows), Templates),
    table_rule(Store, Table, Templates, Modes, Rule).
item_rule(system_rules, _, _, Rule, predefined) :-
    (   recall(needs_rules_for(assumptions)),
        assumption_rule(Rule)
    ;   findall(abducible(Name, Arity, Eager), recall(abducible(Name, Arity, Eager)), Abducibles),
        compaction_rule(Abducibles, Rule)
    ).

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

chr_term(_, _, _, (:- chr_option(Name, Value))-predefined) :-
    default_option(Name, Value).
chr_term(_, _, _, (:- Directive)-Origin) :-
    recall(chr_directive(Given, Origin)),
    (   Directive = Given
    ;   memberchk(Given, [chr_option(debug, off), chr_option(optimize, full)]),
        refinement(Name, Value),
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
chr_term(Rules, Store, _, Term-Origin) :-
    member(Rule-Origin, Rules),
    stored_rule(Store, Rule, Stored),
    chr_rule(Stored, Term).

default_option(debug, off).
default_option(optimize, off) :-
    \+ wants_optimisation.
default_option(Name, Value) :-
    refinement(Name, Value).

% These follow any option that turns on the optimiser, as that resets them.
% Simplifying guards can take minutes. Mixed stores index the boundaries of symbols whose
% attributes may be unbound, but CHR cannot compile them for dense_int.
refinement(guard_simplification, off).
refinement(mixed_stores, on) :-
    \+ wants_optimisation,
    \+ ( recall(modes(_, _, Modes)), member(Mode, Modes), Mode == +dense_int ).

internal_constraint('$chrg_settle', '$chrg_settle'/0).
internal_constraint('$chrg_remove'(_), '$chrg_remove'/1).
internal_constraint('$chrg_discard'(_, _), '$chrg_discard'(?(any), +(any))).
internal_constraint('$chrg_watch'(_, _), '$chrg_watch'(+(any), +(any))).

import(use_module(library(chrg/operators))).
import(use_module(library(chrg/runtime), [])).
import(use_module(library(chrg/table_runtime))) :-
    once(recall(table_constraint(_, _, _))).

indexed_fact(_, (:- dynamic('$chrg_indexed'/3))).
indexed_fact(Modes, '$chrg_indexed'(Constraint, From, To)) :-
    recall(symbol(Name, Attributes)),
    functor(Symbol, Name, Attributes),
    symbol_constraint(Symbol, From, To, Constraint),
    functor(Constraint, Name, Arity),
    \+ recall(renamed_symbol(Name, Arity, _)),
    argument_modes(Modes, Name/Arity, [Mode|_]),
    Mode \== (?).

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
generated_clause(Store, Clause) :-
    declared(Constraint),
    posting_clause(Store, Constraint, Clause).
generated_clause(_, Clause) :-
    once(recall(table_constraint(_, _, _))),
    member(Clause, [ ( '$chrg_fire'(Store, Table, Serial) :-
                           context_module(Module),
                           chrg_table_runtime:fire(Module, Store, Table, Serial) ),
                     ( '$chrg_join'(none, _, _, _) :- fail )
                   ]).
