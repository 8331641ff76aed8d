:- module(impossible_tests,
          [ warn_of_impossible_tests/2  % +Head, +Body
          ]).
:- use_module(library(lists)).
:- use_module(rule_reach, [subpatterns/3]).

/** <module> Warnings about guards that can never hold, in grammars that read Chinese text

In `find` and in rule files, a token is one character, and a word or a text is an atom. So these
guards are valid Prolog, but the rule would silently miss what its author meant:

    [X] ::> memberchk(X, [北京, 上海]) | city.      X is never two characters.
    [X] ::> integer(X) | digit.                     The character 3 is the atom '3'.
    word(W) ::> W == "北京" | city.                 A string is no atom.
*/

%!  warn_of_impossible_tests(+Head, +Body) is det.
%
%   Note a warning, in the running compilation, for the first such test of a grammar rule.
warn_of_impossible_tests(Head, Body) :-
    (   subsumes_term('|'(_, _), Body),
        Body = '|'(Guard, _),
        guard_test(Guard, Test),
        input_variable(Head, Guard, Variable, Kind),
        fault(Test, Variable, Kind, Fault)
    ->  chrg_diagnostics:warning(impossible_test(Fault))
    ;   true
    ).

guard_test(Guard, Test) :-
    nonvar(Guard),
    (   Guard =.. [Control|Parts],
        memberchk(Control, [',', ;, ->, \+, {}])
    ->  member(Part, Parts),
        guard_test(Part, Test)
    ;   Test = Guard
    ).

%!  input_variable(+Head, +Guard, -Variable, -Kind) is nondet.
%
%   The rule binds Variable to a piece of the input. Kind is `character` or `text`.
input_variable(Head, _, Variable, Kind) :-
    element(Head, Element),
    (   is_list(Element)
    ->  member(Variable, Element),
        Kind = character
    ;   Element =.. [word, Variable, _]
    ->  Kind = text
    ;   Element = word(Variable),
        \+ chrg_state:recall(prolog_term(phrase_fact(builds(word, 1)))),
        Kind = text
    ),
    var(Variable).
input_variable(_, Guard, Variable, text) :-
    guard_test(Guard, Test),
    subsumes_term(chrg_runtime:span_text(_, _, _), Test),
    Test = _:span_text(_, _, Variable),
    var(Variable).

element(Pattern, Element) :-
    nonvar(Pattern),
    (   subpatterns(Pattern, Parts, _)
    ->  member(Part, Parts),
        element(Part, Element)
    ;   Element = Pattern
    ).

%!  fault(+Test, +Variable, +Kind, -Fault) is semidet.
%
%   Test compares Variable with something that it can never be. Fault is `number`, string(Value),
%   too_long(Value) or not_a_list(Value).
fault(Test, Variable, Kind, Fault) :-
    compound(Test),
    compound_name_arguments(Test, Name, Arguments),
    (   Arguments = [Tested], Tested == Variable
    ->  memberchk(Name, [integer, number, float]),
        Fault = number
    ;   memberchk(Name, [member, memberchk]),
        Arguments = [Tested, Values], Tested == Variable
    ->  (   is_list(Values)
        ->  member(Value, Values),
            value_fault(Value, Kind, Fault)
        ;   atomic(Values),
            Fault = not_a_list(Values)
        )
    ;   memberchk(Name, [==, =, \==, \=]),
        select(Tested, Arguments, [Value]), Tested == Variable
    ->  value_fault(Value, Kind, Fault)
    ).

value_fault(Value, _, number) :-
    number(Value).
value_fault(Value, _, string(Value)) :-
    string(Value).
value_fault(Value, character, too_long(Value)) :-
    atom(Value),
    \+ atom_length(Value, 1).
