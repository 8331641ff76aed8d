:- module(chrg_name_checks,
          [ note_unknown_names/1,       % +Rule
            check_names/0,
            is_known/2,                 % +Use, +Term
            is_generated_name/1,        % +Name
            is_distinctive_name/1,      % +Name
            similar_name/3              % +Name, +Candidates, -Similar
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(system_rules).
:- use_module(goal_terms).

/** <module> Errors in names, which can only be found at the end of the grammar

A rule may use a plain constraint or a predicate before it is declared or defined. So unknown
names are noted as the rules are read, and checked again when everything has been read. This
module also finds the name that a misspelling was meant to be.
*/

%!  note_unknown_names(+Rule) is det.
%
%   Note the heads and goals of Rule, a rule/6 of rules.pl, that are not yet known.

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
%   In the grammar so far, Term can be used as a `head` (it is a constraint) or as a `goal` (it
%   is a constraint or a predicate). Library predicates that are not yet autoloaded do not
%   count.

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
%   Note an error for each of these, in this order:
%
%     - a predicate that a directive needed and that was never defined
%     - a head that is not a declared constraint
%     - an undefined goal that looks like a mistake for a constraint. Other undefined goals get
%       at most a warning (warnings.pl), since a grammar may assert a predicate before calling
%       it.
%     - a constraint that also has Prolog clauses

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
    findall(Name/Arity,
            ( recall(unknown_name(goal, Goal, _)), functor(Goal, Name, Arity, _) ),
            Used),
    sort(Used, Indicators),
    forall(( member(Name/Arity, Indicators),
             looks_misspelt(Name, Arity),
             functor(Goal, Name, Arity),
             recall(unknown_name(goal, Goal, Origin))
           ),
           problem_at(Origin, unknown_goal(Goal))),
    forall(( recall(defined(Name, Arity, Origin)),
             recall(constraint(Name, Arity, _))
           ),
           problem_at(Origin, constraint_with_clauses(Name/Arity))).

%!  looks_misspelt(+Name, +Arity) is semidet.
%
%   Nothing defines or asserts Name/Arity, and Name is that of a constraint of another arity, or
%   is similar to the name of a constraint.

looks_misspelt(Name, Arity) :-
    functor(Goal, Name, Arity),
    \+ is_known(goal, Goal),
    scratch_module(Module),
    \+ predicate_property(Module:Goal, visible),
    \+ is_generated_name(Name),
    findall(Declared, recall(constraint(Declared, _, _)), Names),
    (   memberchk(Name, Names)
    ->  true
    ;   is_distinctive_name(Name),
        similar_name(Name, Names, _)
    ),
    \+ is_asserted(Goal).

%!  is_generated_name(+Name) is semidet.
%
%   The translator or CHR will give the grammar a predicate of this name.

is_generated_name(Name) :-
    memberchk(Name, [ parse, accept, acceptc, find_constraint, remove_constraint, chrg_option,
                      remove_all_constraints, compact_abducibles
                    ]),
    !.
is_generated_name(Name) :-
    sub_atom(Name, 0, _, _, '$chr').

% Some clause, directive or rule of the grammar asserts a clause for Goal.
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

%!  is_distinctive_name(+Name) is semidet.
%
%   A shorter name is too often similar to another by chance for that to suggest a mistake.

is_distinctive_name(Name) :-
    atom_length(Name, Length),
    Length > 3.

%!  similar_name(+Name, +Candidates, -Similar) is semidet.
%
%   Similar is the candidate, other than Name, at the least edit distance from Name, ignoring
%   case. One edit is allowed in a name of two to four characters, and two in a longer one.

similar_name(Name, Candidates, Similar) :-
    downcase_atom(Name, Lower),
    atom_chars(Lower, Letters),
    length(Letters, Length),
    Most is min(2, (Length + 1) // 3),
    between(0, Most, Edits),
    member(Similar, Candidates),
    Similar \== Name,
    downcase_atom(Similar, SimilarLower),
    atom_chars(SimilarLower, SimilarLetters),
    within_edits(Letters, SimilarLetters, Edits),
    !.

% At most Edits edits turn one list into the other. An edit is a substitution, a deletion, an
% insertion or a swap of neighbours, as edit/4 lists them.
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
