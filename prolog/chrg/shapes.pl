:- module(chrg_shapes,
          [ rule_row/2,                 % +Rule, -Row
            row_rule/2,                 % +Row, -Rule
            row_has_constants/1         % +Row
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations).
:- use_module(bodies, [conjunction/2, control/4]).
:- use_module(bounds, [comparison/1, conjuncts/2]).
:- use_module(heads, [occurs_in/2]).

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
    Shape = shape(KeySlots, ValueSlots,
                  rule(nameless, KeptShapes, RemovedShapes, GuardShape, BodyShape, [])),
    variant_sha1(Shape, Digest),
    (   recall(shape(Digest, Number, _))
    ->  true
    ;   ( recall(shape_count(Count)) -> true ; Count = 0 ),
        Number is Count + 1,
        forget(shape_count(_)),
        remember(shape_count(Number)),
        remember(shape(Digest, Number, Shape))
    ).

% The last two arguments below are a difference list of Constants-Slots.
heads([], [], Keys, Keys).
heads([Constraint#Label|Heads], [Shape#Label|Shapes], [Key|Keys]-[Slots|KeySlots], Rest) :-
    (   Constraint = token(From, To, Token)
    ->  Shape = token(From, To, Slot),
        term(Token, Slot, Key-Slots, []-[])
    ;   Constraint =.. [Name, From, To|Attributes],
        length(Attributes, Count),
        recall(symbol(Name, Count))
    ->  foldl(term, Attributes, AttributeShapes, Key-Slots, []-[]),
        Shape =.. [Name, From, To|AttributeShapes]
    ;   arguments(Constraint, Shape, Key-Slots, []-[])
    ),
    heads(Heads, Shapes, Keys-KeySlots, Rest).

% The limits of a gap stay in the shape, so that a table knows how far to look.
guard(Guard, Shape, Constants, Rest) :-
    conjuncts(Guard, Tests),
    convlist(gap_length, Tests, Lengths),
    foldl(test(Lengths), Tests, Shapes, Constants, Rest),
    conjunction(Shapes, Shape).

gap_length(Test, Length) :-
    subsumes_term(_ is _ - _, Test),
    Test = (Length is To - From),
    var(To),
    var(From).

test(Lengths, Test, Shape, Constants, Rest) :-
    (   (   gap_length(Test, _)
        ;   comparison(Test),
            member(Length, Lengths),
            occurs_in(Length, Test)
        )
    ->  Shape = Test,
        Constants = Rest
    ;   Test = catch(Caught, Error, Recovery),
        comparison(Caught)
    ->  Shape = catch(CaughtShape, Error, RecoveryShape),
        test(Lengths, Caught, CaughtShape, Constants, Later),
        goal(Recovery, RecoveryShape, Later, Rest)
    ;   goal(Test, Shape, Constants, Rest)
    ).

goal(Goal, Shape, Constants, Rest) :-
    (   control(Goal, Parts, Shape, Shapes)
    ->  foldl(goal, Parts, Shapes, Constants, Rest)
    ;   Goal = Module:Local,
        callable(Local)
    ->  Shape = Module:LocalShape,
        goal(Local, LocalShape, Constants, Rest)
    ;   arguments(Goal, Shape, Constants, Rest)
    ).

arguments(Term, Shape, Constants, Rest) :-
    (   compound(Term),
        \+ is_dict(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(term, Arguments, Shapes, Constants, Rest),
        compound_name_arguments(Shape, Name, Shapes)
    ;   Shape = Term,
        Constants = Rest
    ).

term(Term, Shape, Constants, Rest) :-
    (   ground(Term)
    ->  Constants = [Term|Terms]-[Shape|Slots],
        Rest = Terms-Slots
    ;   arguments(Term, Shape, Constants, Rest)
    ).

%!  row_rule(+Row, -Rule) is det.

row_rule(row(Number, Name, Keys, Values, _), rule(Name, Kept, Removed, Guard, Body, [])) :-
    once(recall(shape(_, Number, shape(Keys, Values, rule(_, Kept, Removed, Guard, Body, _))))).

%!  row_has_constants(+Row) is semidet.
%
%   Some head of the rule holds a constant.

row_has_constants(row(_, _, Keys, _, _)) :-
    memberchk([_|_], Keys).
