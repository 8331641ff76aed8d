:- module(chrg_problems,
          [ set_current_term/2,         % +Origin, +VariableNames
            current_origin/1,           % -Origin
            current_variable_names/1,   % -VariableNames
            origin_location/2,          % +Origin, -Place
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
:- autoload(problem_messages, [problem_message/3]).

/** <module> Collecting the problems of a grammar

The translator notes a problem and carries on, so that an author sees all of them
at once. Their wording is in problem_messages.pl.

An *origin* is at(Source, Line, From, To): the number of a remembered
source(Number, Name) and source_text(Number, Text), and the line and the
character offsets of a term in that text.
*/

%!  set_current_term(+Origin, +VariableNames) is det.
%!  current_origin(-Origin) is det.
%!  current_variable_names(-VariableNames) is det.
%
%   The term that problem/1 blames.

set_current_term(Origin, Names) :-
    b_setval(chrg_term, Origin-Names).

current_origin(Origin) :-
    b_getval(chrg_term, Origin-_).

current_variable_names(Names) :-
    b_getval(chrg_term, _-Names).

%!  origin_location(+Origin, -Place) is det.
%
%   Place is File:Line.

origin_location(at(Source, Line, _, _), File:Line) :-
    once(recall(source(Source, File))).

%!  problem(+Problem) is det.
%!  fail_with_problem(+Problem) is failure.
%
%   Note a problem of the current term.

problem(Problem) :-
    current_origin(Origin),
    problem_at(Origin, Problem).

fail_with_problem(Problem) :-
    problem(Problem),
    fail.

%!  problem_at(+Origin, +Problem) is det.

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
%   Copy prints with the variable names of the current term.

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
%   Run a goal that must succeed while the grammar loads. If it does not, note
%   the problem and fail.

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
%   Note an exception as a problem, unless it is a request to stop.

note_exception(Exception, _) :-
    interruption(Exception),
    !,
    throw(Exception).
note_exception(chrg_problem(Message), _) :-
    !,
    problem(said(Message)).
note_exception(Exception, Role) :-
    problem(goal_raised(Role, Exception)).

interruption('$aborted').
interruption(unwind(_)).
interruption(time_limit_exceeded).
interruption(time_limit_exceeded(_)).

%!  has_problems is semidet.

has_problems :-
    recall(problem(_, _)),
    !.

%!  problem_reports(-Reports) is det.
%!  warning_reports(-Reports) is det.
%
%   Reports lists problem(File, Line, Written, Message) in source order. Past
%   100 of them, the last one counts the rest.

problem_reports(Reports) :-
    findall(Origin-Problem, recall(problem(Origin, Problem)), Noted),
    reports(Noted, Reports).

warning_reports(Reports) :-
    findall(Origin-Problem, recall(warning(Origin, Problem)), Noted),
    reports(Noted, Reports).

reports(Noted, Reports) :-
    list_to_set(Noted, Distinct),
    sort(1, @=<, Distinct, Sorted),
    length(Shown, 100),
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
    (   Length > 600
    ->  sub_string(Whole, 0, 600, _, Start),
        string_concat(Start, " [...]", Written)
    ;   Written = Whole
    ).
