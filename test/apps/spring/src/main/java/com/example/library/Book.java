package com.example.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Book {
  @Id private Long id;
  private String title;
  private Long authorId;

  public String getTitle() {
    return title;
  }

  public Long getAuthorId() {
    return authorId;
  }
}
