create table author (id bigint primary key, name varchar(80));
create table book (id bigint primary key, title varchar(80), author_id bigint references author);
insert into author select x, 'Author ' || x from system_range(1, 12);
insert into book select x, 'Book ' || x, x from system_range(1, 12);
create alias pause for 'java.lang.Thread.sleep(long)';
