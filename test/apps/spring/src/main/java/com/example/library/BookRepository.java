package com.example.library;

import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;

public interface BookRepository extends JpaRepository<Book, Long> {
  @Query(value = "select count(*) from book where id = 1 and pause(1500) is null", nativeQuery = true)
  long countOverdue();
}
