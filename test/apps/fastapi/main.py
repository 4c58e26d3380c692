import logging
import time
from typing import Annotated

from fastapi import Depends, FastAPI, Header, HTTPException
from sqlalchemy import ForeignKey, create_engine, event, func, insert, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column, relationship

logging.basicConfig(level=logging.INFO)
log = logging.getLogger("library")

engine = create_engine("sqlite:///library.db")


@event.listens_for(engine, "connect")
def add_pause(connection, _record):
    connection.create_function("pause", 1, lambda ms: time.sleep(ms / 1000))


class Base(DeclarativeBase):
    pass


class Author(Base):
    __tablename__ = "author"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]


class Book(Base):
    __tablename__ = "book"
    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    author_id: Mapped[int] = mapped_column(ForeignKey("author.id"))
    author: Mapped[Author] = relationship()


with engine.begin() as setup:
    Base.metadata.drop_all(setup)
    Base.metadata.create_all(setup)
    setup.execute(insert(Author), [{"id": n, "name": f"Author {n}"} for n in range(1, 13)])
    setup.execute(insert(Book), [{"id": n, "title": f"Book {n}", "author_id": n} for n in range(1, 13)])


def open_session():
    with Session(engine) as session:
        yield session


Db = Annotated[Session, Depends(open_session)]
app = FastAPI()


@app.get("/books")
def list_books(db: Db):
    log.info("Listing the books")
    return [{"title": book.title, "authorId": book.author_id} for book in db.scalars(select(Book))]


@app.get("/authors/{author_id}")
def get_author(author_id: int, db: Db):
    log.info("Looking up author %d", author_id)
    author = db.get(Author, author_id)
    if author is None:
        raise HTTPException(404)
    return {"name": author.name}


@app.get("/report")
def report(db: Db):
    """Planted: one slow query between two quick ones."""
    print("Printing the report")
    return {
        "books": db.scalar(select(func.count(Book.id))),
        "overdue": db.scalar(select(func.count(Book.id)).where(Book.id == 1, func.pause(1500).is_(None))),
        "authors": db.scalar(select(func.count(Author.id))),
    }


@app.get("/shelf")
def shelf(db: Db):
    """Planted: a lazy load for each book."""
    return [f"{book.title} by {book.author.name}" for book in db.scalars(select(Book)).all()]


@app.get("/loans")
def loans(db: Db, x_customer: Annotated[str, Header()], remind: bool = False):
    """Planted: a query that is slow for one customer, and an exception that is caught and only logged."""
    if remind:
        try:
            send_reminder(x_customer)
        except ConnectionError:
            log.exception("Could not send a reminder")
    wait = 800 if x_customer == "initech" else 0
    return db.scalar(select(func.count(Book.id)).where(Book.id == 1, func.pause(wait).is_(None)))


def send_reminder(customer):
    raise ConnectionError(f"The mailbox of {customer} is full")


@app.get("/fine")
def fine(db: Db):
    """Planted: an exception."""
    return late_fee(db.scalar(select(func.count(Book.id))))


def late_fee(days):
    raise LookupError(f"No tariff for {days} days")
