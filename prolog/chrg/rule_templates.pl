:- module(chrg_rule_templates,
          [ rule_row/2,                 % +Rule, -Row
            row_rule/2,                 % +Row, -Rule
            row_has_constants/1         % +Row
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations).
:- use_module(inequalities, [comparison/1]).
:- use_module(goal_terms).

/** <module> Splitting a rule into a template and its constants

The rules of a dictionary differ only in their constants. To store them as a table (tables.pl),
each is split into a *template*, which has a variable, called a *slot*, in place of each
constant, and a *row* that holds the constants. A constant is any ground subterm, except for a
boundary in a head or a limit of a gap. For example, `[a,b] ::> word(ab)` and `[c,d] ::>
word(cd)` share the template `[K1,K2] ::> word(V)`.

Each distinct template is numbered and remembered once, in the form

    template(KeySlots, ValueSlots, Rule)

where Rule is a rule/6 of rules.pl. A row is

    row(TemplateNumber, Name, Keys, Values, Tables)

Keys has a list of constants for each head: [[a], [b]] in the first example. The removed heads
come first, since CHR tries them first. Values lists the constants of the guard and the body.
KeySlots and ValueSlots are laid out in the same way. Name is that of the rule, and Tables is
the value of the option `tables` where the rule stands.
*/

%!  rule_row(+Rule, -Row) is semidet.
%
%   Row is the row for Rule, whose template is remembered if it is new. Fails if the rule cannot
%   be part of a table, because it has pragmas or tables are turned off.

rule_row(rule(Name, Kept, Removed, Guard, Body, []), row(Number, Name, Keys, Values, Tables)) :-
    option(tables, Tables),
    Tables \== off,
    heads(Removed, RemovedTemplates, Keys-KeySlots, KeptKeys),
    heads(Kept, KeptTemplates, KeptKeys, []-[]),
    guard(Guard, GuardTemplate, Values-ValueSlots, BodyValues),
    goal(Body, BodyTemplate, BodyValues, []-[]),
    RuleTemplate = rule(nameless, KeptTemplates, RemovedTemplates, GuardTemplate, BodyTemplate, []),
    Template = template(KeySlots, ValueSlots, RuleTemplate),
    variant_sha1(Template, Digest),
    (   recall(template(Digest, Number, _))
    ->  true
    ;   ( recall(template_count(Count)) -> true ; Count = 0 ),
        Number is Count + 1,
        forget(template_count(_)),
        remember(template_count(Number)),
        remember(template(Digest, Number, Template))
    ).

% From here on, the last two arguments of each predicate are two difference lists, paired as
% Constants-Slots: the constants that it takes out, and the slots that replace them.
heads([], [], Keys, Keys).
heads([Constraint#Label|Heads], [Template#Label|Templates], [Key|Keys]-[Slots|KeySlots], Rest) :-
    (   Constraint = token(From, To, Token)
    ->  Template = token(From, To, Slot),
        term(Token, Slot, Key-Slots, []-[])
    ;   Constraint =.. [Name, From, To|Attributes],
        length(Attributes, Count),
        recall(symbol(Name, Count))
    ->  foldl(term, Attributes, AttributeTemplates, Key-Slots, []-[]),
        Template =.. [Name, From, To|AttributeTemplates]
    ;   arguments(Constraint, Template, Key-Slots, []-[])
    ),
    heads(Heads, Templates, Keys-KeySlots, Rest).

% The limits of a gap stay in the template, so that a table knows how far to search.
guard(Guard, Template, Constants, Rest) :-
    conjuncts(Guard, Tests),
    convlist(gap_length, Tests, Lengths),
    foldl(test(Lengths), Tests, Templates, Constants, Rest),
    conjunction(Templates, Template).

% Test computes the Length of a gap, in the form that heads.pl generates.
gap_length(Test, Length) :-
    subsumes_term(_ is _ - _, Test),
    Test = (Length is To - From),
    var(To),
    var(From).

test(Lengths, Test, Template, Constants, Rest) :-
    (   (   gap_length(Test, _)
        ;   comparison(Test),
            member(Length, Lengths),
            occurs_in(Length, Test)
        )
    ->  Template = Test,
        Constants = Rest
    ;   Test = catch(Caught, Error, Recovery),
        comparison(Caught)
    ->  Template = catch(CaughtTemplate, Error, RecoveryTemplate),
        test(Lengths, Caught, CaughtTemplate, Constants, Later),
        goal(Recovery, RecoveryTemplate, Later, Rest)
    ;   goal(Test, Template, Constants, Rest)
    ).

goal(Goal, Template, Constants, Rest) :-
    (   control(Goal, Parts, Template, Templates)
    ->  foldl(goal, Parts, Templates, Constants, Rest)
    ;   Goal = Module:Local,
        callable(Local)
    ->  Template = Module:LocalTemplate,
        goal(Local, LocalTemplate, Constants, Rest)
    ;   arguments(Goal, Template, Constants, Rest)
    ).

arguments(Term, Template, Constants, Rest) :-
    (   compound(Term),
        \+ is_dict(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(term, Arguments, Templates, Constants, Rest),
        compound_name_arguments(Template, Name, Templates)
    ;   Template = Term,
        Constants = Rest
    ).

term(Term, Template, Constants, Rest) :-
    (   ground(Term)
    ->  Constants = [Term|Terms]-[Template|Slots],
        Rest = Terms-Slots
    ;   arguments(Term, Template, Constants, Rest)
    ).

%!  row_rule(+Row, -Rule) is det.
%
%   Rule is the template of Row with the constants put back.

row_rule(row(Number, Name, Keys, Values, _), rule(Name, Kept, Removed, Guard, Body, [])) :-
    Template = template(Keys, Values, rule(_, Kept, Removed, Guard, Body, _)),
    once(recall(template(_, Number, Template))).

%!  row_has_constants(+Row) is semidet.
%
%   Some head of the rule holds a constant.

row_has_constants(row(_, _, Keys, _, _)) :-
    memberchk([_|_], Keys).
