:- module(chrg_warnings,
          [ check_variables/1,          % +Term
            note_calls/1,               % +Body
            check_calls/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(name_checks).
:- use_module(goal_terms).

/** <module> Warnings about likely mistakes: misspelt variables and undefined predicates

Grammars use singleton variables on purpose, and assert predicates as they run. So these checks
ask for more evidence than Prolog's own do. A grammar with warnings still loads.
*/

%!  check_variables(+Term) is det.
%
%   Warn of a variable that occurs only once in Term, the current term, if it looks like a
%   mistake for another of its variables.

check_variables(Term) :-
    current_variable_names(Names),
    (   Term == (:- style_check(-singleton))
    ->  remember(allows_singletons)
    ;   Names = [_, _|_],
        \+ recall(allows_singletons)
    ->  term_singletons(Term, Variables),
        include(is_named_among(Variables), Names, Singletons),
        (   misspelt_variable(Term, Names, Singletons, Name, Meant)
        ->  warning(lone_variable(Name, Meant))
        ;   true
        )
    ;   true
    ).

is_named_among(Variables, Name = Variable) :-
    \+ sub_atom(Name, 0, _, _, '_'),
    occurs_in(Variable, Variables).

%!  misspelt_variable(+Term, +Names, +Singletons, -Name, -Meant) is nondet.
%
%   The singleton Name was probably meant to be the variable Meant. Either their names are
%   similar, or Name is an attribute in the body of a grammar rule and Meant is a singleton in
%   its head, as in `[W] ::> noun(X)`. Names and Singletons list Name = Variable.

misspelt_variable(_, Names, Singletons, Name, Meant) :-
    reverse(Singletons, Reversed),
    member(Name = _, Reversed),
    is_distinctive_name(Name),
    findall(Other, ( member(Other = _, Names), \+ are_variants(Name, Other) ), Others),
    similar_name(Name, Others, Meant).
misspelt_variable(Term, _, Singletons, Name, Meant) :-
    grammar_rule(Term, Head, Body),
    member(Name = Variable, Singletons),
    is_attribute(Variable, Body),
    member(Meant = Unused, Singletons),
    occurs_in(Unused, Head).

%!  are_variants(+One, +Other) is semidet.
%
%   The names differ in a way that is usually deliberate: Word, Words, Word1, WordA and _Word
%   are all variants, and so are LWord and RWord.

are_variants(One, Other) :-
    base_name(One, Base),
    base_name(Other, Base),
    !.

base_name(Name, Base) :-
    without_prefix(Name, Unprefixed),
    without_suffix(Unprefixed, Base).

without_suffix(Name, Name).
without_suffix(Name, Stem) :-
    sub_atom(Name, Length, 1, 0, Last),
    Length > 1,
    ( Last == s -> true ; \+ char_type(Last, lower) ),
    sub_atom(Name, 0, Length, _, Shorter),
    without_suffix(Shorter, Stem).

without_prefix(Name, Name).
without_prefix(Name, Unprefixed) :-
    sub_atom(Name, 1, _, 0, Unprefixed),
    sub_atom(Unprefixed, 0, 1, _, First),
    \+ char_type(First, lower).

% Term is a grammar rule with this Head and Body, apart from any name, guard, pragma or `where`.
grammar_rule(Term, Head, Body) :-
    compound(Term),
    compound_name_arguments(Term, Name, [Left, Right]),
    (   memberchk(Name, [(::>), (<:>)])
    ->  Head = Left,
        ( subsumes_term('|'(_, _), Right) -> arg(2, Right, Body) ; Body = Right )
    ;   memberchk(Name, [(@@), (@)])
    ->  grammar_rule(Right, Head, Body)
    ;   memberchk(Name, [(where), (gpragma), (pragma)]),
        grammar_rule(Left, Head, Body)
    ).

% Variable occurs in a symbol or a token that Body posts.
is_attribute(Variable, Body) :-
    callable(Body),
    (   control(Body, Parts, _, _)
    ->  member(Part, Parts),
        is_attribute(Variable, Part)
    ;   Body = Element:_
    ->  is_attribute(Variable, Element)
    ;   ( Body = [_] ; symbol_constraint(Body, _, _, _) )
    ->  occurs_in(Variable, Body)
    ).

%!  note_calls(+Body) is det.
%
%   Remember the goals of Body, in the current term, that are not yet known, for check_calls/0.

note_calls(Body) :-
    forall(( reached_goal(Body, Goal), \+ is_known(goal, Goal) ),
           ( current_origin(Origin), remember(unresolved_call(Goal, Origin)) )).

%!  reached_goal(+Body, -Goal) is nondet.
%
%   Body calls Goal, directly or through a meta-predicate. Goals inside the author's own catch/3
%   are passed over, because it may be there to catch the call of an undefined predicate.

reached_goal(Body, Goal) :-
    callable(Body),
    \+ is_constraint(Body),
    (   control(Body, Parts, _, _)
    ->  member(Part, Parts),
        reached_goal(Part, Goal)
    ;   Body = catch(Caught, _, Recovery)
    ->  subsumes_term(chrg_runtime:_, Recovery),    % instrumentation.pl added this catch/3
        reached_goal(Caught, Goal)
    ;   Body \= _:_,
        (   Goal = Body
        ;   is_known(goal, Body),
            meta_called_goal(Body, Goal)
        )
    ).

meta_called_goal(Caller, Goal) :-
    scratch_module(Module),
    predicate_property(Module:Caller, meta_predicate(Specifiers)),
    arg(Index, Specifiers, Specifier),
    arg(Index, Caller, Argument),
    meta_argument_goal(Specifier, Argument, Body),
    reached_goal(Body, Goal).

% Goal is what a meta-predicate calls for an Argument with this meta_predicate Specifier.
meta_argument_goal(Specifier, Argument, Goal) :-
    callable(Argument),
    (   Specifier == ^
    ->  ( Argument = _^Inner -> meta_argument_goal(^, Inner, Goal) ; Goal = Argument )
    ;   integer(Specifier),
        functor(Argument, Name, _, _),
        \+ memberchk(Name, [:, >>, /, \, ^]),
        ( atom(Argument) -> Given = [] ; compound_name_arguments(Argument, _, Given) ),
        length(Extra, Specifier),
        append(Given, Extra, Arguments),
        Goal =.. [Name|Arguments]
    ).

%!  check_calls is det.
%
%   Warn of the first call to each predicate that nothing defines, or could define later.

check_calls :-
    findall(Name/Arity-Origin,
            ( recall(unresolved_call(Goal, Origin)),
              undefined(Goal, Undefined),
              functor(Undefined, Name, Arity, _)
            ),
            Calls),
    sort(1, @<, Calls, Firsts),
    (   Firsts == []
    ->  true
    ;   findall(Indicator, may_define(Indicator), Later),
        forall(( member(Indicator-Origin, Firsts), \+ memberchk(Indicator, Later) ),
               warning_at(Origin, undefined(Indicator)))
    ).

% Undefined is Goal, or a goal that it meta-calls, and is not even in an autoloaded library.
undefined(Goal, Undefined) :-
    \+ is_known(goal, Goal),
    functor(Goal, Name, _, _),
    \+ is_generated_name(Name),
    scratch_module(Module),
    (   predicate_property(Module:Goal, visible)
    ->  meta_called_goal(Goal, Called),
        undefined(Called, Undefined)
    ;   Undefined = Goal
    ).

%!  may_define(-Indicator) is nondet.
%
%   The grammar may define the predicate Indicator as it runs, or tests whether it exists.
%   Indicator is left unbound if that could be any predicate, as when a clause consults a file.

may_define(Indicator) :-
    (   recall(prolog_term(Term))
    ;   recall(after_loading(Term))
    ;   recall(item(Term))
    ;   recall(template(_, _, Term))
    ),
    sub_term(Part, Term),
    compound(Part),
    compound_name_arguments(Part, Name, [Argument|_]),
    (   memberchk(Name, [assert, asserta, assertz, retractall])
    ->  clause_indicator(Argument, Indicator)
    ;   memberchk(Name, [(dynamic), current_predicate])
    ->  sub_term(Indicator, Argument),
        subsumes_term(_/_, Indicator)
    ;   memberchk(Name, [consult, ensure_loaded, use_module]),
        Term \= (:- Part)
    ).

clause_indicator(Clause, Indicator) :-
    (   \+ callable(Clause)
    ->  true
    ;   ( Clause = (Head :- _) ; Clause = _:Head )
    ->  clause_indicator(Head, Indicator)
    ;   functor(Clause, Name, Arity, _),
        Indicator = Name/Arity
    ).
