package com.example.library;

import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
public class LibraryController {
  private static final Logger log = LoggerFactory.getLogger(LibraryController.class);

  private final AuthorRepository authors;
  private final BookRepository books;

  LibraryController(AuthorRepository authors, BookRepository books) {
    this.authors = authors;
    this.books = books;
  }

  @GetMapping("/books")
  List<Book> listBooks() {
    log.info("Listing the books");
    return books.findAll();
  }

  @GetMapping("/authors/{id}")
  Author author(@PathVariable long id) {
    log.info("Looking up author {}", id);
    return authors.findById(id).orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND));
  }

  /** Planted: one slow query between two quick ones. */
  @GetMapping("/report")
  Map<String, Long> report() {
    System.out.println("Printing the report");
    return Map.of("books", books.count(), "overdue", books.countOverdue(), "authors", authors.count());
  }

  /** Planted: a query for each book. */
  @GetMapping("/shelf")
  List<String> shelf() {
    return books.findAll().stream()
        .map(book -> book.getTitle() + " by " + authors.findById(book.getAuthorId()).orElseThrow().getName())
        .toList();
  }

  /** Planted: an exception. */
  @GetMapping("/fine")
  long fine() {
    return lateFee(books.count());
  }

  private long lateFee(long days) {
    throw new IllegalStateException("No tariff for " + days + " days");
  }
}
