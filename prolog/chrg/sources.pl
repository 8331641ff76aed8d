:- module(chrg_sources,
          [ read_sources/1              % +Sources
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(reader).
:- use_module(declarations).
:- use_module(rules).
:- use_module(directives).
:- use_module(files, [note_named_files/1]).
:- use_module(rule_templates).
:- use_module(user_prefix).
:- use_module(warnings).

/** <module> Sorting the terms of a grammar

Reading leaves these facts, each kind in source order:

  - item(Rule-Origin), where Rule is a rule/6 (rules.pl) or a row/5 (rule_templates.pl)
  - item(new_source) and item(system_rules), which mark places among the rules
  - prolog(Term), for clauses and directives
*/

%!  read_sources(+Sources) is det.
%
%   Sources lists source(Name, Folder, Text). Files that Text names are looked
%   for in Folder.

read_sources(Sources) :-
    declare_predefined,
    forall(member(Source, Sources), read_top_source(Source)).

read_top_source(Source) :-
    start_source_options,
    forget(item(system_rules)),
    remember(item(new_source)),
    scratch_module(Module),
    current_prolog_flag(Module:double_quotes, Quotes),
    read_source([], Source),
    % Queries are read as the end of the last source was.
    current_prolog_flag(Module:double_quotes, LastQuotes),
    forget(query_quotes(_)),
    remember(query_quotes(LastQuotes)),
    set_prolog_flag(Module:double_quotes, Quotes).

read_source(Outer, source(Name, Folder, Text)) :-
    Conditions = conditions([]),
    for_each_term(Name, Text, source_term(reading(Folder, [Name|Outer]), Conditions)),
    arg(1, Conditions, Open),
    forall(member(_-Origin, Open),
           ( set_current_term(Origin, []),
             problem(unmatched(if, endif))
           )).

source_term(Reading, Conditions, Term) :-
    (   nonvar(Term),
        Term = (:- Directive),
        nonvar(Directive),
        conditional(Directive, Conditions)
    ->  true
    ;   arg(1, Conditions, [State-_|_]),
        State \== reading
    ->  true
    ;   check_variables(Term),
        term(Term, Reading)
    ).

term(Term, _) :-
    var(Term),
    !,
    problem(not_a_clause(Term)).
term((Term where Goal), Reading) :-
    !,
    note_named_files(Goal),
    scratch_module(Module),
    resolve_user_goals(Module, Goal, Own),
    (   run_author_goal(Own, where)
    ->  (   acyclic_term(Term)
        ->  term_attvars(Term, Constrained),
            maplist(del_attrs, Constrained),
            term(Term, Reading)
        ;   problem(cyclic)
        )
    ;   true
    ).
term(Term, Reading) :-
    (   as_directive(Term, _)
    ->  expanded_term(Term, Reading)
    ;   expansion(Term, Terms),
        forall(member(Expanded, Terms), expanded_term(Expanded, Reading))
    ).

expansion(Term, Terms) :-
    scratch_module(Module),
    (   current_predicate(Module:chrg_expansion/3)
    ->  current_origin(Origin),
        origin_location(Origin, Place),
        hook(chrg_expansion(Term, Place, Result), Term, Result, Terms)
    ;   recall(defined(term_expansion, 2, _))
    ->  hook(term_expansion(Term, Result), Term, Result, Terms)
    ;   Terms = [Term]
    ).

hook(Goal, Term, Result, Terms) :-
    (   catch(call_in_grammar(Goal), Exception, true)
    ->  (   nonvar(Exception)
        ->  note_exception(Exception, expansion),
            Terms = []
        ;   is_list(Result)
        ->  Terms = Result
        ;   Terms = [Result]
        )
    ;   Terms = [Term]
    ).

as_directive((:- Directive), Directive).
as_directive((?- Directive), Directive).
as_directive(end_of_CHRG_source, end_of_CHRG_source).
as_directive(chrg_option(Name, Value), chrg_option(Name, Value)).
as_directive(Term, Term) :-
    compound(Term),
    compound_name_arity(Term, Name, 1),
    memberchk(Name, [ chrg_symbol, chrg_symbols, chrg_abducible, chrg_abducibles,
                      chr_constraint, chr_constraints, chr_type, (constraints), (handler)
                    ]).

expanded_term(Term, Reading) :-
    (   rule_kind(Term, Kind)
    ->  translate_rule(Term, Rules),
        maplist(add_rule(Kind), Rules)
    ;   nonvar(Term),
        as_directive(Term, Directive)
    ->  directive(Directive, Reading, read_source)
    ;   add_clause(Term)
    ).

add_rule(Kind, Rule) :-
    current_origin(Origin),
    Rule = rule(_, _, _, Guard, Body, _),
    note_calls((Guard, Body)),
    (   option(show_rules, on)
    ->  chr_rule(Rule, Term),
        remember(prolog_term((:- chrg_runtime:show_rule(Term))))
    ;   true
    ),
    (   Kind == grammar,
        rule_row(Rule, Row)
    ->  remember(item(Row-Origin))
    ;   remember(item(Rule-Origin))
    ).

add_clause(Term) :-
    (   catch(clause_parts(Term, Clause, Head), error(_, _), fail),
        callable(Head),
        \+ is_pattern(Head)
    ->  (   Head = _:_
        ->  remember(prolog_term(Clause))
        ;   catch(define(Head, Clause), error(Error, _), problem(bad_clause(Error)))
        )
    ;   problem(not_a_clause(Term))
    ).

clause_parts(Term, Clause, Head) :-
    (   subsumes_term((_ --> _), Term)
    ->  dcg_translate_rule(Term, Written)
    ;   Written = Term
    ),
    scratch_module(Module),
    resolve_user_clause(Module, Written, Clause),
    (   subsumes_term((_ :- _), Clause)
    ->  arg(1, Clause, Head)
    ;   subsumes_term((_ => _), Clause)
    ->  arg(1, Clause, Left),
        ( subsumes_term((_, _), Left) -> arg(1, Left, Head) ; Head = Left )
    ;   Head = Clause
    ).

% What is left of a grammar rule whose arrow is missing or mistyped.
is_pattern(Head) :-
    functor(Head, Name, Arity, _),
    memberchk(Name/Arity, ['[|]'/2, (',')/2, (-\)/2, (/-)/2, ($$)/2, (->)/2, ('|')/2]).

define(Head, Clause) :-
    scratch_module(Module),
    functor(Head, Name, Arity, _),
    (   recall(defined(Name, Arity, _))
    ->  true
    ;   % Prolog will warn about an overridden import when it loads the grammar.
        setup_call_cleanup(asserta(user:thread_message_hook(_, warning, _), Hook),
                           dynamic(Module:Name/Arity),
                           erase(Hook)),
        current_origin(Origin),
        remember(defined(Name, Arity, Origin))
    ),
    (   Clause = ((Head, Guard) => Body)
    ->  assertz(Module:'?=>'(Head, (Guard, !, Body)))
    ;   assertz(Module:Clause)
    ),
    (   Clause == Head
    ->  true
    ;   note_named_files(Clause),
        arg(2, Clause, Called),
        note_calls(Called)
    ),
    (   Name/Arity == term_expansion/2
    ->  true                            % its work is done once the terms are read
    ;   remember(prolog_term(Clause))
    ).
