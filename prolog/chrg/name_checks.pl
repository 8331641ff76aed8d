:- module(chrg_name_checks,
          [ note_unknown_names/1,       % +Rule
            check_names/0,
            is_known/2,                 % +Use, +Term
            is_generated_name/1,        % +Name
            similar_name/3              % +Name, +Candidates, -Near
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(system_rules).
:- use_module(goal_terms).

/** <module> Checks that must wait for the end of the grammar

Plain constraints and predicates may be used before they are declared or defined.
*/

%!  note_unknown_names(+Rule) is det.

note_unknown_names(rule(_, Kept, Removed, Guard, Body, _)) :-
    forall(( ( member(Head#_, Kept) ; member(Head#_, Removed) ),
             Head \= token(_, _, _)
           ),
           note_unless_known(head, Head)),
    forall(called_goal((Guard, Body), Goal),
           note_unless_known(goal, Goal)).

note_unless_known(Use, Term) :-
    (   is_known(Use, Term)
    ->  true
    ;   current_origin(Origin),
        named_copy(Term, Named),
        remember(unknown_name(Use, Named, Origin))
    ).

%!  is_known(+Use, +Term) is semidet.
%
%   Term has a meaning so far, as a `head` or as a `goal`.

is_known(goal, true) :-
    !.
is_known(_, Term) :-
    is_constraint(Term),
    !.
is_known(_, Term) :-
    \+ \+ assumption_constraint(Term),
    !.
is_known(goal, _:_) :-
    !.
is_known(goal, Goal) :-
    scratch_module(Module),
    functor(Goal, Name, Arity, _),
    (   current_predicate(Module:Name/Arity)
    ;   current_predicate(system:Name/Arity)
    ;   recall(renamed_symbol(_, Arity, Name))
    ),
    !.

%!  check_names is det.
%
%   An undefined goal is only a problem if it looks like a slip for a declared
%   name, because a grammar may assert the predicate before it calls it.

check_names :-
    forall(( recall(directive_needs(Name/Arity, Origin)),
             functor(Goal, Name, Arity),
             \+ is_known(goal, Goal),
             \+ is_generated_name(Name)
           ),
           problem_at(Origin,
                      goal_raised(directive, error(existence_error(procedure, Name/Arity), _)))),
    forall(( recall(unknown_name(head, Head, Origin)),
             \+ is_known(head, Head)
           ),
           problem_at(Origin, not_a_constraint(Head))),
    findall(Name/Arity, ( recall(unknown_name(goal, Goal, _)), functor(Goal, Name, Arity, _) ), Used),
    sort(Used, Indicators),
    forall(( member(Name/Arity, Indicators),
             is_slip(Name, Arity),
             functor(Goal, Name, Arity),
             recall(unknown_name(goal, Goal, Origin))
           ),
           problem_at(Origin, unknown_goal(Goal))),
    forall(( recall(defined(Name, Arity, Origin)),
             recall(constraint(Name, Arity, _))
           ),
           problem_at(Origin, constraint_with_clauses(Name/Arity))).

is_slip(Name, Arity) :-
    functor(Goal, Name, Arity),
    \+ is_known(goal, Goal),
    scratch_module(Module),
    \+ predicate_property(Module:Goal, visible),
    \+ is_generated_name(Name),
    findall(Declared, recall(constraint(Declared, _, _)), Names),
    (   memberchk(Name, Names)
    ->  true
    ;   atom_length(Name, Length),
        Length > 3,
        similar_name(Name, Names, _)
    ),
    \+ is_asserted(Goal).

%!  is_generated_name(+Name) is semidet.
%
%   The grammar will be given a predicate of this name.

is_generated_name(Name) :-
    memberchk(Name, [ parse, accept, acceptc, find_constraint, remove_constraint, chrg_option,
                      remove_all_constraints, compact_abducibles
                    ]),
    !.
is_generated_name(Name) :-
    sub_atom(Name, 0, _, _, '$chr').

is_asserted(Goal) :-
    (   recall(prolog_term(Term))
    ;   recall(item(Term))
    ;   recall(template(_, _, Term))
    ),
    sub_term(Part, Term),
    compound(Part),
    compound_name_arguments(Part, Assert, [Clause]),
    memberchk(Assert, [assert, asserta, assertz]),
    \+ \+ ( Clause = Goal ; Clause = (Goal :- _) ),
    !.

%!  similar_name(+Name, +Candidates, -Near) is semidet.
%
%   Near is the candidate that Name is most likely a misspelling of.

similar_name(Name, Candidates, Near) :-
    downcase_atom(Name, Lower),
    atom_chars(Lower, Letters),
    length(Letters, Length),
    Most is min(2, (Length + 1) // 3),
    between(0, Most, Edits),
    member(Near, Candidates),
    Near \== Name,
    downcase_atom(Near, NearLower),
    atom_chars(NearLower, NearLetters),
    within_edits(Letters, NearLetters, Edits),
    !.

within_edits(Same, Same, _).
within_edits([Letter|Ones], [Letter|Others], Edits) :-
    !,
    within_edits(Ones, Others, Edits).
within_edits(Ones0, Others0, Edits) :-
    succ(Left, Edits),
    edit(Ones0, Others0, Ones, Others),
    within_edits(Ones, Others, Left).

edit([_|Ones], [_|Others], Ones, Others).
edit([_|Ones], Others, Ones, Others).
edit(Ones, [_|Others], Ones, Others).
edit([A, B|Ones], [B, A|Others], Ones, Others).
