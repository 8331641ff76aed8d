:- module(rule_expansion,
          [ expand_rule/3,              % +Term, +Place, -Terms
            grammar_rule/5              % +Rule, -Head, -Body, ?NewBody, -NewRule
          ]).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(rule_folding).
:- use_module(rule_reach).

/** <module> Users' segmentation rules, rewritten as they load

Each term is folded. A grammar rule also gets a number, which its `join`, `split` and `prefer` carry
as rule_says(Action, Number), and these facts for Python:

  - rule_fact(origin(Number, File, Line));
  - rule_fact(run_edge(Number, Side)) for each Side of run_edge/2;
  - rule_fact(Fact) for each Fact of rule_facts/3.
*/

%!  expand_rule(+Term, +Place, -Terms) is det.
%
%   @throws chrg_problem(Message) if an action has a wrong argument.
expand_rule(Term, File:Line, [Expanded|Clauses]) :-
    fold_term(Term, Folded),
    (   grammar_rule(Folded, Head, Body, Numbered, Expanded)
    ->  flag(rule_number, Last, Last + 1),
        Number is Last + 1,
        check_body(Folded, Body),
        number_actions(Number, Body, Numbered),
        rule_facts(Head, Body, Found),
        findall(run_edge(Number, Side), run_edge(Head, Side), Edges),
        append([origin(Number, File, Line)|Edges], Found, Facts)
    ;   Expanded = Folded,
        findall(Fact, plain_rule_fact(Folded, Fact), Facts)
    ),
    findall(rule_fact(Fact), member(Fact, Facts), Clauses).

%!  grammar_rule(+Rule, -Head, -Body, ?NewBody, -NewRule) is semidet.
grammar_rule(Rule, _, _, _, _) :- var(Rule), !, fail.
grammar_rule('@@'(Name, Rule), Head, Body, NewBody, '@@'(Name, NewRule)) :-
    grammar_rule(Rule, Head, Body, NewBody, NewRule).
grammar_rule(gpragma(Rule, Pragmas), Head, Body, NewBody, gpragma(NewRule, Pragmas)) :-
    grammar_rule(Rule, Head, Body, NewBody, NewRule).
grammar_rule('::>'(Head, Body), Head, Body, NewBody, '::>'(Head, NewBody)).
grammar_rule('<:>'(Head, Body), Head, Body, NewBody, '<:>'(Head, NewBody)).

%!  plain_rule_fact(+Term, -Fact) is nondet.
%
%   A plain CHR rule that names a posted symbol could fire anywhere.
plain_rule_fact(Term, Fact) :-
    compound(Term),
    compound_name_arity(Term, Arrow, 2),
    memberchk(Arrow, [@, pragma, ==>, <=>]),
    sub_term(Constraint, Term),
    compound(Constraint),
    compound_name_arity(Constraint, Name, Arity),
    memberchk(Name/Arity-Needed,
              [token/3-tokens, all/2-tokens, word/3-words, word/4-tagged,
               number/2-number, latin/2-latin]),
    member(Fact, [anchor(anywhere, '', -1, -1), posts(Needed)]).

check_body(Rule, Body) :-
    (   sub_term(Element, Body),
        compound(Element),
        slip(Element, Rule, Message)
    ->  throw(chrg_problem(Message))
    ;   true
    ).

slip(join(Tag), Rule, 'A tag that begins with a capital needs quotes, as in join(\'NOUN\').') :-
    is_lone(Tag, Rule).
slip(prefer(Weight), Rule, 'prefer takes a number, as in prefer(2) or prefer(-1.5).') :-
    is_lone(Weight, Rule).
slip(retag(_), Rule, 'A file of correction rules begins with `:- chrg_corrections(1).`') :-
    sub_term(Symbol, Rule),
    subsumes_term(tag(_), Symbol).

is_lone(Variable, Rule) :-
    var(Variable),
    occurrences_of_var(Variable, Rule, 1).

number_actions(_, Body, Body) :- var(Body), !.
number_actions(Number, Body, Numbered) :-
    compound(Body),
    compound_name_arguments(Body, Name, [P, Q]),
    actions_within(Name, Parts),
    !,
    ( Parts == second -> NewP = P ; number_actions(Number, P, NewP) ),
    ( Parts == first -> NewQ = Q ; number_actions(Number, Q, NewQ) ),
    compound_name_arguments(Numbered, Name, [NewP, NewQ]).
number_actions(Number, Body, rule_says(Action, Number)) :-
    action(Body, Action),
    !.
number_actions(_, Body, Body).

actions_within(',', both).
actions_within(';', both).
actions_within('$$', both).
actions_within('|', second).
actions_within('->', second).
actions_within(':', first).

action(split, split).
action(join, join('')).
action(join(Tag), join(Tag)) :-
    (   ( var(Tag) ; atomic(Tag) )
    ->  true
    ;   throw(chrg_problem('A tag is one name, as in join(product) or join(\'PROPN\').'))
    ).
action(prefer(Weight), prefer(Weight)) :-
    (   ( var(Weight) ; number(Weight) ; compound(Weight) )
    ->  true
    ;   throw(chrg_problem('prefer takes a number, as in prefer(2) or prefer(-1.5).'))
    ).
