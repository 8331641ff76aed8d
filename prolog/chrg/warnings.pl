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
:- use_module(problems).
:- use_module(declarations).
:- use_module(name_checks, [is_known/2, is_generated_name/1, similar_name/3]).
:- use_module(goal_terms).

/** <module> Likely mistakes in a grammar that can run

Grammars use unbound variables on purpose, and assert predicates as they go. So these
checks ask for more evidence than Prolog's own do.
*/

%!  check_variables(+Term) is det.
%
%   Warn of a variable that the current term has only once, if it looks like a slip for another.

check_variables(Term) :-
    current_variable_names(Names),
    (   Term == (:- style_check(-singleton))
    ->  remember(allows_singletons)
    ;   Names = [_, _|_],
        \+ recall(allows_singletons)
    ->  term_singletons(Term, Variables),
        include(is_named_among(Variables), Names, Singletons),
        ignore(( slip(Term, Names, Singletons, Name, Meant), warning(lone_variable(Name, Meant)) ))
    ;   true
    ).

is_named_among(Variables, Name = Variable) :-
    \+ sub_atom(Name, 0, _, _, '_'),
    occurs_in(Variable, Variables).

slip(_, Names, Singletons, Name, Meant) :-
    reverse(Singletons, Lone),
    member(Name = _, Lone),
    atom_length(Name, Length),
    Length > 3,
    findall(Other, ( member(Other = _, Names), \+ are_a_series(Name, Other) ), Others),
    similar_name(Name, Others, Meant).
slip(Term, _, Singletons, Name, Meant) :-
    grammar_rule(Term, Head, Body),
    member(Name = Variable, Singletons),
    is_attribute(Variable, Body),
    member(Meant = Unused, Singletons),
    occurs_in(Unused, Head).

% Such as Word, Words, Word1, WordA and _Word, or LWord and RWord.
are_a_series(One, Other) :-
    core(One, Core),
    core(Other, Core),
    !.

core(Name, Core) :-
    tail(Name, Tail),
    stem(Tail, Core).

stem(Name, Name).
stem(Name, Stem) :-
    sub_atom(Name, Length, 1, 0, Last),
    Length > 1,
    ( Last == s -> true ; \+ char_type(Last, lower) ),
    sub_atom(Name, 0, Length, _, Shorter),
    stem(Shorter, Stem).

tail(Name, Name).
tail(Name, Tail) :-
    sub_atom(Name, 1, _, 0, Tail),
    sub_atom(Tail, 0, 1, _, First),
    \+ char_type(First, lower).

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
%   Remember calls(Goal, Origin) for the goals of the current term that are not yet known.

note_calls(Body) :-
    forall(( reached_goal(Body, Goal), \+ is_known(goal, Goal) ),
           ( current_origin(Origin), remember(unresolved_call(Goal, Origin)) )).

% Goal is called by Body, or by a predicate that Body hands it to.
reached_goal(Body, Goal) :-
    callable(Body),
    \+ is_constraint(Body),
    (   control(Body, Parts, _, _)
    ->  member(Part, Parts),
        reached_goal(Part, Goal)
    ;   Body = catch(Caught, _, Recovery)
    ->  subsumes_term(chrg_runtime:_, Recovery),    % an author's own may be there for this
        reached_goal(Caught, Goal)
    ;   Body \= _:_,
        (   Goal = Body
        ;   is_known(goal, Body),
            handed_goal(Body, Goal)
        )
    ).

handed_goal(Caller, Goal) :-
    scratch_module(Module),
    predicate_property(Module:Caller, meta_predicate(Kinds)),
    arg(Place, Kinds, Kind),
    arg(Place, Caller, Argument),
    extended(Kind, Argument, Body),
    reached_goal(Body, Goal).

extended(Kind, Argument, Goal) :-
    callable(Argument),
    (   Kind == ^
    ->  ( Argument = _^Inner -> extended(^, Inner, Goal) ; Goal = Argument )
    ;   integer(Kind),
        functor(Argument, Name, _, _),
        \+ memberchk(Name, [:, >>, /, \, ^]),
        ( atom(Argument) -> Given = [] ; compound_name_arguments(Argument, _, Given) ),
        length(Extra, Kind),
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

undefined(Goal, Undefined) :-
    \+ is_known(goal, Goal),
    functor(Goal, Name, _, _),
    \+ is_generated_name(Name),
    scratch_module(Module),
    (   predicate_property(Module:Goal, visible)
    ->  handed_goal(Goal, Handed),
        undefined(Handed, Undefined)
    ;   Undefined = Goal
    ).

% Indicator is left unbound if the grammar may define anything as it runs.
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
