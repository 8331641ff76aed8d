:- module(rule_expansion,
          [ expand_rule/3,              % +Term, +Origin, -Terms
            grammar_rule/5              % +Rule, -Head, -Body, ?NewBody, -NewRule
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- autoload(impossible_tests, [warn_of_impossible_tests/2]).
:- use_module(rule_folding).
:- use_module(rule_reach).

/** <module> Users' `join`, `split` and `prefer` rules, rewritten as they load

Every term of a rule file is folded, so that it matches text in either script (rule_folding.pl).
Every grammar rule also gets a number, by which contradictions are settled and its line is found.
Its actions carry that number, so the seventh rule to be loaded changes like this:

    [電,視] ::> join.     becomes     [电,视] ::> rule_says(join(''), 7).

Beside the rule go clauses of rule_fact/1, which tell Python about it:

  - origin(Number, File, Line): where the rule was written;
  - run_edge(Number, Side): its head begins or ends with `number` or `latin`;
  - anchor/4, posts/1 and names/1: where it can match, and which symbols it needs.

rule_reach.pl works out all but the first.
*/

%!  expand_rule(+Term, +Origin, -Terms) is det.
%
%   Terms replace a Term of a user's file, which was read at Origin, `File:Line`.
%
%   @throws chrg_problem(Message) if an action has a wrong argument.
expand_rule(Term, Origin, Terms) :-
    chrg_shorthand:expand_shorthand(Term, Plain),
    maplist(expand_plain_rule(Origin), Plain, Nested),
    append(Nested, Terms).

expand_plain_rule(File:Line, Term, [Expanded|Clauses]) :-
    fold_term(Term, Folded),
    (   grammar_rule(Folded, Head, Body, Numbered, Expanded)
    ->  flag(rule_number, Last, Last + 1),
        Number is Last + 1,
        check_body(Folded, Body),
        warn_of_impossible_tests(Head, Body),
        number_actions(Number, Body, Numbered),
        rule_facts(Head, Body, Found),
        findall(run_edge(Number, Side), run_edge(Head, Side), Edges),
        append([origin(Number, File, Line)|Edges], Found, Facts)
    ;   Expanded = Folded,
        findall(Fact, plain_rule_fact(Folded, Fact), Facts)
    ),
    findall(rule_fact(Fact), member(Fact, Facts), Clauses).

%!  grammar_rule(+Rule, -Head, -Body, ?NewBody, -NewRule) is semidet.
%
%   Rule is a grammar rule, perhaps with a name or pragmas, and NewRule is the same with NewBody.
grammar_rule(Rule, _, _, _, _) :- var(Rule), !, fail.
grammar_rule('@@'(Name, Rule), Head, Body, NewBody, '@@'(Name, NewRule)) :-
    grammar_rule(Rule, Head, Body, NewBody, NewRule).
grammar_rule(gpragma(Rule, Pragmas), Head, Body, NewBody, gpragma(NewRule, Pragmas)) :-
    grammar_rule(Rule, Head, Body, NewBody, NewRule).
grammar_rule('::>'(Head, Body), Head, Body, NewBody, '::>'(Head, NewBody)).
grammar_rule('<:>'(Head, Body), Head, Body, NewBody, '<:>'(Head, NewBody)).

%!  plain_rule_fact(+Term, -Fact) is nondet.
%
%   Term is a plain CHR rule that mentions a token or another symbol that Python posts. Its head is
%   not analysed, so the facts say that it needs the symbol and can match anywhere.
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

%!  check_body(+Rule, +Body) is det.
%
%   @throws chrg_problem(Message) if the Body has one of the typical mistakes below.
check_body(Rule, Body) :-
    (   sub_term(Element, Body),
        compound(Element),
        mistake(Element, Rule, Message)
    ->  throw(chrg_problem(Message))
    ;   true
    ).

mistake(join(Tag), Rule,
        'A tag that begins with a capital needs quotes, as in join(\'NOUN\').') :-
    is_singleton(Tag, Rule).
mistake(prefer(Weight), Rule, 'prefer takes a number, as in prefer(2) or prefer(-1.5).') :-
    is_singleton(Weight, Rule).
mistake(retag(_), Rule, 'A file of correction rules begins with `:- chrg_corrections(1).`') :-
    sub_term(Symbol, Rule),
    subsumes_term(tag(_), Symbol).

is_singleton(Variable, Rule) :-
    var(Variable),
    occurrences_of_var(Variable, Rule, 1).

%!  number_actions(+Number, +Body, -Numbered) is det.
%
%   Numbered is Body with each action wrapped as rule_says(Action, Number).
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

% Which arguments of an operator can hold actions. A guard, a condition or a span cannot.
actions_within(',', both).
actions_within(';', both).
actions_within('$$', both).
actions_within('|', second).
actions_within('->', second).
actions_within(':', first).

%!  action(+Written, -Action) is semidet.
%
%   Written is an action. In Action every join has a tag, which is '' for none.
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
