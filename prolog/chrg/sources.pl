:- module(chrg_sources,
          [ read_sources/1              % +Sources
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(reader).
:- use_module(declarations).
:- use_module(rules).
:- use_module(shorthand).
:- use_module(longest).
:- use_module(directives).
:- use_module(files, [note_named_files/1]).
:- use_module(rule_templates).
:- use_module(user_prefix).
:- use_module(warnings).

/** <module> Reading the sources of a grammar, and classifying their terms

Each term passes through conditional compilation, its `where` goal and the grammar's expansion
hook, if it has one, and has its shorthands rewritten. It is then handled as a rule, a directive or
a Prolog clause.

A clause becomes a fact prolog_term(Clause), and is also added to the scratch module (state.pl).
Rules become facts item(Item), in source order, where Item is one of:

  - Rule-Origin, with a rule/6 of rules.pl
  - Row-Origin, with a row/5 of rule_templates.pl, for a rule that could join a table
  - `new_source`, at the start of each source, which keeps a table from spanning two
  - `system_rules`, where end_of_CHRG_source puts the rules of system_rules.pl
*/

%!  read_sources(+Sources) is det.
%
%   Read Sources, a list of source(Name, Folder, Text). Files that Text names are looked for in
%   Folder.

read_sources(Sources) :-
    declare_predefined,
    forall(member(Source, Sources), read_top_source(Source)),
    % These rules come last, so that all the others have seen the end of the input.
    forall(recall(longest_match(Names, Origin)),
           ( set_current_term(Origin, []),
             add_longest_match(Names, all(_, _))
           )).

read_top_source(Source) :-
    start_source_options,
    forget(item(system_rules)),
    remember(item(new_source)),
    scratch_module(Module),
    current_prolog_flag(Module:double_quotes, Quotes),
    read_source([], Source),
    % Queries use the double_quotes flag that holds at the end of the last source.
    current_prolog_flag(Module:double_quotes, LastQuotes),
    forget(query_quotes(_)),
    remember(query_quotes(LastQuotes)),
    set_prolog_flag(Module:double_quotes, Quotes).

%!  read_source(+Outer, +Source) is det.
%
%   Read one source. Outer names the sources that include it, the innermost first.

read_source(Outer, source(Name, Folder, Text)) :-
    Conditions = conditions([]),
    for_each_term(Name, Text, source_term(reading(Folder, [Name|Outer]), Conditions)),
    arg(1, Conditions, Open),
    forall(member(_-Origin, Open),
           ( set_current_term(Origin, []),
             problem(unmatched(if, endif))
           )).

% Handle one term, unless conditional compilation (directives.pl) skips it.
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
        process_term(Term, Reading)
    ).

% Run the term's `where` goals, expand it, and add what results.
process_term(Term, _) :-
    var(Term),
    !,
    problem(not_a_clause(Term)).
process_term((Term where Goal), Reading) :-
    !,
    note_named_files(Goal),
    scratch_module(Module),
    resolve_user_goals(Module, Goal, Resolved),
    (   run_author_goal(Resolved, where)
    ->  (   acyclic_term(Term)
        ->  term_attvars(Term, Constrained),
            maplist(del_attrs, Constrained),
            process_term(Term, Reading)
        ;   problem(cyclic)
        )
    ;   true
    ).
process_term(Term, Reading) :-
    (   as_directive(Term, _)
    ->  add_term(Term, Reading)
    ;   expansion(Term, Terms),
        forall(( member(Expanded, Terms), expand_shorthand(Expanded, Plain), member(One, Plain) ),
               add_term(One, Reading))
    ).

%!  expansion(+Term, -Terms) is det.
%
%   Terms is what the grammar's chrg_expansion/3 makes of Term, or its term_expansion/2 if it
%   has only that. If there is no hook or the hook fails, Terms is [Term].

expansion(Term, Terms) :-
    scratch_module(Module),
    (   current_predicate(Module:chrg_expansion/3)
    ->  current_origin(Origin),
        origin_location(Origin, Location),
        call_hook(chrg_expansion(Term, Location, Result), Term, Result, Terms)
    ;   recall(defined(term_expansion, 2, _))
    ->  call_hook(term_expansion(Term, Result), Term, Result, Terms)
    ;   Terms = [Term]
    ).

call_hook(Goal, Term, Result, Terms) :-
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

%!  as_directive(+Term, -Directive) is nondet.
%
%   Term is a directive. Declarations and options may be written without `:-`.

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

add_term(Term, Reading) :-
    (   rule_kind(Term, Notation)
    ->  translate_rule(Term, Rules),
        maplist(add_rule(Notation), Rules)
    ;   nonvar(Term),
        as_directive(Term, Directive)
    ->  add_directive(Directive, Reading)
    ;   add_clause(Term)
    ).

add_directive(Directive, Reading) :-
    (   subsumes_term(chrg_longest(_), Directive)
    ->  Directive = chrg_longest(Names),
        current_origin(Origin),
        remember(longest_match(Names, Origin))
    ;   subsumes_term(chrg_longest(_, _), Directive)
    ->  Directive = chrg_longest(Names, Phase),
        add_longest_match(Names, Phase)
    ;   directive(Directive, Reading, read_source)
    ).

add_longest_match(Names, Trigger) :-
    longest_match_terms(Names, Trigger, Terms),
    forall(member(Term, Terms), add_term(Term, reading(none, []))).

add_rule(Notation, Rule) :-
    current_origin(Origin),
    Rule = rule(_, _, _, Guard, Body, _),
    note_calls((Guard, Body)),
    (   option(show_rules, on)
    ->  chr_rule(Rule, Term),
        remember(prolog_term((:- chrg_runtime:show_rule(Term))))
    ;   true
    ),
    (   Notation == grammar,
        rule_row(Rule, Row)
    ->  remember(item(Row-Origin))
    ;   remember(item(Rule-Origin))
    ).

add_clause(Term) :-
    (   catch(clause_parts(Term, Clause, Head), error(_, _), fail),
        callable(Head),
        \+ is_rule_fragment(Head)
    ->  (   Head = _:_
        ->  remember(prolog_term(Clause))
        ;   catch(define(Head, Clause), error(Error, _), problem(bad_clause(Error)))
        )
    ;   problem(not_a_clause(Term))
    ).

% Clause is Term with any DCG rule translated and `user:` resolved, and Head is its head.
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

% Such a "clause" is a grammar rule whose arrow is missing or mistyped.
is_rule_fragment(Head) :-
    functor(Head, Name, Arity, _),
    memberchk(Name/Arity, ['[|]'/2, (',')/2, (-\)/2, (/-)/2, ($$)/2, (->)/2, ('|')/2]).

%!  define(+Head, +Clause) is det.
%
%   Add Clause to the scratch module and to the grammar, and note the files and predicates that
%   it uses.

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
    ->  true                            % it is needed only while the sources are read
    ;   remember(prolog_term(Clause))
    ).
