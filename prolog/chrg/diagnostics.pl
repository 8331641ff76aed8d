:- module(chrg_diagnostics,
          [ set_current_term/2,         % +Origin, +VariableNames
            current_origin/1,           % -Origin
            current_variable_names/1,   % -VariableNames
            whole_grammar_origin/1,     % -Origin
            origin_location/2,          % +Origin, -Location
            problem/1,                  % +Problem
            problem_at/2,               % +Origin, +Problem
            fail_with_problem/1,        % +Problem
            warning/1,                  % +Problem
            warning_at/2,               % +Origin, +Problem
            named_copy/2,               % +Term, -Copy
            run_author_goal/2,          % +Goal, +Role
            note_exception/2,           % +Exception, +Role
            has_problems/0,
            problem_reports/1,          % -Reports
            warning_reports/1           % -Reports
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).
:- autoload(diagnostic_messages, [problem_message/3]).

/** <module> Collecting the errors and warnings of a grammar

The translator notes a problem and carries on, so that an author sees all of them at once. A
*problem* is a term such as not_a_symbol(head, nuon), which diagnostic_messages.pl puts into words.
problem/1 notes it as an error, which keeps the grammar from loading, and warning/1 as a
warning.

An *origin* says where a term was read. It is at(Source, Line, From, To): the number of the
source (state.pl), the line, and the character offsets of the term in the source's text.
*/

% These keep a report readable. Their values are arbitrary.
most_problems_shown(100).
most_characters_quoted(600).

%!  set_current_term(+Origin, +VariableNames) is det.
%!  current_origin(-Origin) is det.
%!  current_variable_names(-VariableNames) is det.
%
%   The *current term* is the one being translated, to which problem/1 and warning/1 refer.
%   VariableNames lists Name = Variable, as read_term/2 gives them.

set_current_term(Origin, Names) :-
    b_setval(chrg_term, Origin-Names).

current_origin(Origin) :-
    b_getval(chrg_term, Origin-_).

current_variable_names(Names) :-
    b_getval(chrg_term, _-Names).

%!  whole_grammar_origin(-Origin) is det.
%
%   The origin for a problem that belongs to no one term: the start of the first source.

whole_grammar_origin(at(0, 1, 0, 0)).

%!  origin_location(+Origin, -Location) is det.
%
%   Location is the File:Line of Origin.

origin_location(at(Source, Line, _, _), File:Line) :-
    once(recall(source(Source, File))).

%!  problem(+Problem) is det.
%!  fail_with_problem(+Problem) is failure.
%
%   Note an error in the current term.

problem(Problem) :-
    current_origin(Origin),
    problem_at(Origin, Problem).

fail_with_problem(Problem) :-
    problem(Problem),
    fail.

%!  problem_at(+Origin, +Problem) is det.
%
%   Note an error in the term at Origin.

problem_at(Origin, Problem) :-
    named_copy(Problem, Named),
    remember(problem(Origin, Named)).

%!  warning(+Problem) is det.
%!  warning_at(+Origin, +Problem) is det.
%
%   Note a problem that does not keep the grammar from loading.

warning(Problem) :-
    current_origin(Origin),
    warning_at(Origin, Problem).

warning_at(Origin, Problem) :-
    remember(warning(Origin, Problem)).

%!  named_copy(+Term, -Copy) is det.
%
%   Copy is Term with '$VAR'(Name) for each variable, so that it prints with the variable names
%   of the current term. Other variables print as `_`.

named_copy(Term, Copy) :-
    b_getval(chrg_term, _-Names),
    copy_term_nat(Term-Names, Copy-NamesCopy),
    maplist(name_variable, NamesCopy),
    term_variables(Copy, Nameless),
    maplist(=('$VAR'('_')), Nameless).

name_variable(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

%!  run_author_goal(+Goal, +Role) is semidet.
%
%   Run a goal of the grammar's author at compile time. If it fails or raises an exception, note
%   an error and fail. Role says in the message where the goal stood: it is `where`, `optional`,
%   `directive` or `expansion`.

run_author_goal(Goal, Role) :-
    (   catch(call_in_grammar(Goal), Exception, true)
    ->  (   var(Exception)
        ->  true
        ;   note_exception(Exception, Role),
            fail
        )
    ;   fail_with_problem(goal_failed(Role, Goal))
    ).

%!  note_exception(+Exception, +Role) is det.
%
%   Note an exception from an author's goal as an error, but throw it again if it is an abort or
%   a time limit. A goal can word the error itself by throwing chrg_problem(Message).

note_exception(Exception, _) :-
    interruption(Exception),
    !,
    throw(Exception).
note_exception(chrg_problem(Message), _) :-
    !,
    problem(custom_message(Message)).
note_exception(Exception, Role) :-
    problem(goal_raised(Role, Exception)).

interruption('$aborted').
interruption(unwind(_)).
interruption(time_limit_exceeded).
interruption(time_limit_exceeded(_)).

%!  has_problems is semidet.
%
%   An error has been noted. Warnings do not count.

has_problems :-
    recall(problem(_, _)),
    !.

%!  problem_reports(-Reports) is det.
%!  warning_reports(-Reports) is det.
%
%   Reports lists the errors, or the warnings, in source order and without duplicates. Each is
%   problem(File, Line, Written, Message), where Written is the text of the term. Beyond
%   most_problems_shown/1, one last report counts the rest.

problem_reports(Reports) :-
    findall(Origin-Problem, recall(problem(Origin, Problem)), Noted),
    reports(Noted, Reports).

warning_reports(Reports) :-
    findall(Origin-Problem, recall(warning(Origin, Problem)), Noted),
    reports(Noted, Reports).

reports(Noted, Reports) :-
    list_to_set(Noted, Distinct),
    sort(1, @=<, Distinct, Sorted),
    most_problems_shown(Most),
    length(Shown, Most),
    (   append(Shown, [Next-_|Others], Sorted)
    ->  length([Next|Others], Count),
        append(Shown, [Next-more(Count)], Chosen)
    ;   Chosen = Sorted
    ),
    maplist(report, Chosen, Reports).

report(Origin-Problem, problem(File, Line, Written, Message)) :-
    origin_location(Origin, File:Line),
    Origin = at(Source, _, From, To),
    once(recall(source_text(Source, Text))),
    Length is To - From,
    sub_string(Text, From, Length, _, Whole),
    problem_message(Problem, Whole, Message),
    most_characters_quoted(Most),
    (   Length > Most
    ->  sub_string(Whole, 0, Most, _, Start),
        string_concat(Start, " [...]", Written)
    ;   Written = Whole
    ).
