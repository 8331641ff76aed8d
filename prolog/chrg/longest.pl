:- module(chrg_longest,
          [ longest_match_terms/3       % +Names, +Trigger, -Terms
          ]).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations, [new_name/2, symbol_constraint/4]).

/** <module> The rules that `:- chrg_longest(Names).` stands for

Of the named symbols, these rules keep only matches that do not overlap. The longest is kept first,
and of two equally long the earlier. For a symbol `name/1` they are:

    all(_, _) ==> (post 'longest#1'(I, J) for the span of each name, the best first).
    'longest#1'(I, J), name(I, J, _) \ name(K, L, _) <=> K < J, I < L | true.
    'longest#1'(_, _) <=> true.

So a symbol that is still there when its turn comes removes all that overlap it.
*/

%!  longest_match_terms(+Names, +Trigger, -Terms) is det.
%
%   Terms are the declaration and the rules for Names, which is a symbol's name, a Name/Attributes
%   or a list of these. They act when the constraint Trigger is posted. Problems are noted.

longest_match_terms(Names, Trigger, Terms) :-
    (   is_list(Names), Names \== [] -> Listed = Names ; Listed = [Names] ),
    (   member(Name, Listed),
        \+ named_symbol(Name, _, _, _)
    ->  problem(longest_of_unknown(Name)),
        Terms = []
    ;   findall(Symbol, ( member(Name, Listed), named_symbol(Name, _, _, Symbol) ), Symbols),
        new_name(longest, Turn),
        Start = (context_module(Module), chrg_runtime:post_longest_first(Module, Symbols, Turn)),
        findall(Rule, removal_rule(Listed, Turn, Rule), Removals),
        AnyTurn =.. [Turn, _, _],
        append([ [(:- chr_constraint(Turn/2)), (Trigger ==> Start)],
                 Removals,
                 [(AnyTurn <=> true)]
               ], Terms)
    ).

removal_rule(Names, Turn, (Span, Kept#passive \ Removed#passive <=> K < J, I < L | true)) :-
    Span =.. [Turn, I, J],
    member(KeptName, Names),
    named_symbol(KeptName, I, J, Kept),
    member(RemovedName, Names),
    named_symbol(RemovedName, K, L, Removed).

%!  named_symbol(+Given, ?From, ?To, -Constraint) is nondet.
%
%   Constraint is a declared symbol with the name, or the Name/Attributes, that is Given.

named_symbol(Given, From, To, Constraint) :-
    ground(Given),
    ( Given = Name/Attributes -> true ; Name = Given ),
    recall(symbol(Name, Attributes)),
    functor(Symbol, Name, Attributes),
    symbol_constraint(Symbol, From, To, Constraint).
