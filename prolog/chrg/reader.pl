:- module(chrg_reader,
          [ for_each_term/3             % +Name, +Text, :Action
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(state).
:- use_module(problems).

/** <module> Reading the terms of a source, with their places
*/

:- meta_predicate for_each_term(+, +, 1).

%!  for_each_term(+Name, +Text, :Action) is det.
%
%   Call Action on each term of Text, as the current term. A syntax error is
%   noted, and reading goes on after the next full stop.

for_each_term(Name, Text, Action) :-
    aggregate_all(count, recall(source(_, _)), Source),
    remember(source(Source, Name)),
    remember(source_text(Source, Text)),
    setup_call_cleanup(open_string(Text, Stream),
                       read_terms(Stream, Source, Text, Action),
                       close(Stream)).

read_terms(Stream, Source, Text, Action) :-
    scratch_module(Module),
    repeat,
    character_count(Stream, Before),
    line_count(Stream, LineBefore),
    catch(read_term(Stream, Term,
                    [module(Module), variable_names(Names), term_position(Position)]),
          error(Error, Context),
          true),
    character_count(Stream, To),
    (   nonvar(Error)
    ->  skip_layout(Text, Before, To, From, LineBefore, FirstLine),
        error_line(Context, FirstLine, Line),
        set_current_term(at(Source, Line, From, To), []),
        problem(unreadable(Error)),
        at_end_of_stream(Stream)
    ;   Term == end_of_file
    ->  true
    ;   stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, From),
        set_current_term(at(Source, Line, From, To), Names),
        once(call(Action, Term)),
        fail
    ),
    !.

error_line(stream(_, Line, _, _), FirstLine, Line) :-
    Line >= FirstLine,
    !.
error_line(_, FirstLine, FirstLine).

% Find where a term that could not be read starts, after blanks and comments.
skip_layout(Text, Before, To, From, LineBefore, Line) :-
    Length is To - Before,
    sub_string(Text, Before, Length, _, Part),
    string_codes(Part, Codes),
    layout(LineBefore, Line, Codes, Rest),
    length(Rest, Left),
    From is To - Left.

layout(Line0, Line) -->
    (   "\n"
    ->  { Line1 is Line0 + 1 },
        layout(Line1, Line)
    ;   [Code], { code_type(Code, space) }
    ->  layout(Line0, Line)
    ;   "%", comment(`\n`, Line0, Line1)
    ->  { Line2 is Line1 + 1 },
        layout(Line2, Line)
    ;   "/*", comment(`*/`, Line0, Line1)
    ->  layout(Line1, Line)
    ;   { Line = Line0 }
    ).

comment(End, Line0, Line) -->
    (   End
    ->  { Line = Line0 }
    ;   [Code],
        { Code == 0'\n -> Line1 is Line0 + 1 ; Line1 = Line0 },
        comment(End, Line1, Line)
    ).
