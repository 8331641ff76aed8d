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

/** <module> Rules that differ only in their constants

A rule is split into a *shape*, which has a variable in place of each constant,
and a *row* of those constants. Each shape is remembered once, as

    shape(Digest, Number, shape(Keys, Values, Rule))

A row is row(Number, Name, Keys, Values, Tables). Keys has a list of constants for
each head, the removed heads first, as that is the order in which CHR tries them.
Values lists those of the guard and the body. Tables is the option `tables`.
*/

%!  rule_row(+Rule, -Row) is semidet.
%
%   Fails for a rule that must stay a CHR rule of its own.

rule_row(rule(Name, Kept, Removed, Guard, Body, []), row(Number, Name, Keys, Values, Tables)) :-
    option(tables, Tables),
    Tables \== off,
    heads(Removed, RemovedShapes, Keys-KeySlots, KeptKeys),
    heads(Kept, KeptShapes, KeptKeys, []-[]),
    guard(Guard, GuardShape, Values-ValueSlots, BodyValues),
    goal(Body, BodyShape, BodyValues, []-[]),
    Template = template(KeySlots, ValueSlots,
                        rule(nameless, KeptShapes, RemovedShapes, GuardShape, BodyShape, [])),
    variant_sha1(Template, Digest),
    (   recall(template(Digest, Number, _))
    ->  true
    ;   ( recall(template_count(Count)) -> true ; Count = 0 ),
        Number is Count + 1,
        forget(template_count(_)),
        remember(template_count(Number)),
        remember(template(Digest, Number, Template))
    ).

% The last two arguments below are a difference list of Constants-Slots.
heads([], [], Keys, Keys).
heads([Constraint#Label|Heads], [Template#Label|Templates], [Key|Keys]-[Slots|KeySlots], Rest) :-
    (   Constraint = token(From, To, Token)
    ->  Template = token(From, To, Slot),
        term(Token, Slot, Key-Slots, []-[])
    ;   Constraint =.. [Name, From, To|Attributes],
        length(Attributes, Count),
        recall(symbol(Name, Count))
    ->  foldl(term, Attributes, AttributeShapes, Key-Slots, []-[]),
        Template =.. [Name, From, To|AttributeShapes]
    ;   arguments(Constraint, Template, Key-Slots, []-[])
    ),
    heads(Heads, Templates, Keys-KeySlots, Rest).

% The limits of a gap stay in the shape, so that a table knows how far to look.
guard(Guard, Template, Constants, Rest) :-
    conjuncts(Guard, Tests),
    convlist(gap_length, Tests, Lengths),
    foldl(test(Lengths), Tests, Templates, Constants, Rest),
    conjunction(Templates, Template).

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
    ->  Template = catch(CaughtShape, Error, RecoveryShape),
        test(Lengths, Caught, CaughtShape, Constants, Later),
        goal(Recovery, RecoveryShape, Later, Rest)
    ;   goal(Test, Template, Constants, Rest)
    ).

goal(Goal, Template, Constants, Rest) :-
    (   control(Goal, Parts, Template, Templates)
    ->  foldl(goal, Parts, Templates, Constants, Rest)
    ;   Goal = Module:Local,
        callable(Local)
    ->  Template = Module:LocalShape,
        goal(Local, LocalShape, Constants, Rest)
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

row_rule(row(Number, Name, Keys, Values, _), rule(Name, Kept, Removed, Guard, Body, [])) :-
    once(recall(template(_, Number, template(Keys, Values, rule(_, Kept, Removed, Guard, Body, _))))).

%!  row_has_constants(+Row) is semidet.
%
%   Some head of the rule holds a constant.

row_has_constants(row(_, _, Keys, _, _)) :-
    memberchk([_|_], Keys).
